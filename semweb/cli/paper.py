"""`semweb paper`."""

import argparse
from pathlib import Path

from scheduler.errors import InputError
from semweb.cli.database import add_database_arguments, open_database

# Each kind's model, and the function that describes its paper.
_KINDS = {
    "investigation": (
        "investigations.StoredInvestigation",
        "semweb.investigations.paper.paper_of",
    ),
    "event": ("investigations.StoredInvestigation", "semweb.investigations.paper.paper_of"),
    "proposal": ("proposals.Proposal", "semweb.proposals.paper.paper_of"),
    "query": ("queries.DataQuery", "semweb.queries.paper.paper_of"),
    "report": ("reports.Report", "semweb.reports.document.paper_of"),
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=_KINDS, help="what the paper is about")
    parser.add_argument("id", type=int, metavar="ID", help="its number, as its page shows it")
    parser.add_argument(
        "--output",
        type=Path,
        action="append",
        metavar="FILE",
        help="a .docx or .html file; may be repeated (default: a .docx file in this folder)",
    )
    add_database_arguments(parser)


def run(args: argparse.Namespace) -> int:
    for path in args.output or ():
        if path.suffix.lower() not in (".docx", ".html", ".htm"):
            raise InputError(f"Cannot tell how to write {path}. End its name in .docx or .html.")
    open_database(args)

    from django.apps import apps
    from django.utils.module_loading import import_string

    from semweb.legacy.published_investigations import investigation_id
    from semweb.ui.papers import write_paper

    model, describe = _KINDS[args.kind]
    number = investigation_id(args.id) if args.kind == "event" else args.id
    if not (subject := apps.get_model(model).objects.filter(pk=number).first()):
        raise InputError(f"No {args.kind} has the number {args.id}.")
    paper = import_string(describe)(subject)
    usual = Path(f"{paper.file_name}.docx")
    if not args.output and usual.exists():  # Someone may have edited it since.
        raise InputError(f"{usual} exists. To replace it, name it with --output.")
    for path in args.output or [usual]:
        write_paper(paper, path)
        print(f"Wrote {path}.")
    return 0
