"""`semweb backup`."""

import argparse
from pathlib import Path

from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.output import add_json_argument, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the zip to write")
    add_database_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    # Never migrates: this is the command to run before an upgrade, beside a live server.
    open_database(args, migrate=False)
    from semweb.storage.backup import back_up

    manifest = back_up(args.file)
    if args.json:
        print_json(manifest.model_dump(mode="json"))
    else:
        print(f"Wrote {sum(manifest.rows.values()):,} rows to {args.file}.")
    return 0
