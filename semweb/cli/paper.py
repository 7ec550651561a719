"""`semweb paper`."""

import argparse
from pathlib import Path

from scheduler.errors import InputError
from semweb.cli.database import add_database_arguments, open_database

# `event` is an investigation of a published price, by its id up to release 1.1.0.
_KINDS = ("investigation", "event", "proposal", "query", "report", "note")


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

    from semweb.legacy.published_investigations import investigation_id
    from semweb.records.files import file_of, write_file
    from semweb.records.kinds import KINDS

    kind = KINDS.get(args.kind, KINDS["investigation"])
    number = investigation_id(args.id) if args.kind == "event" else args.id
    if not (subject := kind.records.filter(pk=number).first()):
        raise InputError(f"No {args.kind} has the number {args.id}.")
    for named in args.output or [None]:
        suffix = "html" if named and named.suffix.lower() != ".docx" else "docx"
        file = file_of(subject, suffix, kind.paper_of)
        path = named or Path(file.name)
        if not named and path.exists():  # Someone may have edited it since.
            raise InputError(f"{path} exists. To replace it, name it with --output.")
        write_file(file, path)
        print(f"Wrote {path}.")
    return 0
