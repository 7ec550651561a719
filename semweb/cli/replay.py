"""`semweb replay`."""

import argparse

from pricing.evidence.replaying import replay
from semweb.cli.output import add_json_argument, print_json, print_progress

_CHECKS = {
    "files": "Files",
    "audit": "Audit",
    "solve": "Solved again",
    "verdict": "Compared",
    "answer": "Answered again",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("zip", metavar="ZIP", help="an investigation's evidence, or its folder")
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    found = replay(args.zip, print_progress)
    if args.json:
        print_json({"same": found.same, **found.model_dump(mode="json")})
        return int(not found.same)
    for check in found.checks:
        print(f"{_CHECKS[check.kind]}, {check.subject}: {'differs' if check.differences else 'ok'}")
        for difference in check.differences:
            print(f"    {difference}")
        for correction in check.corrections:
            print(f"    Corrected since: {correction}")
    for remark in found.remarks:
        print(remark)
    verdict = f" The verdict is {found.verdict}." * bool(found.verdict)
    if found.same and any(check.corrections for check in found.checks):
        print(f"The evidence holds, with the corrections above.{verdict}")
    elif found.same:
        print(f"No difference.{verdict}")
    else:
        both = f" Verdict: stored {found.stored_verdict}, now {found.verdict}."
        print(f"The replay differs.{both * bool(found.stored_verdict)}")
    return int(not found.same)
