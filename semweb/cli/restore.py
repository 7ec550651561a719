"""`semweb restore`."""

import argparse
from pathlib import Path

from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.output import add_json_argument, print_json


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="a zip from `semweb backup`")
    parser.add_argument("--replace", action="store_true", help="discard what the database holds")
    add_database_arguments(parser)
    add_json_argument(parser)


def run(args: argparse.Namespace) -> int:
    open_database(args, migrate=False)
    from semweb.storage.restore import restore

    manifest = restore(args.file, replace=args.replace)
    if args.json:
        print_json(manifest.model_dump(mode="json"))
    else:
        print(f"Restored {sum(manifest.rows.values()):,} rows from {args.file}.")
    return 0
