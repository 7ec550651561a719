"""`semweb django`: Django's own commands, such as `check --deploy` and `makemigrations`."""

import argparse

from semweb.cli.database import add_database_arguments, open_database


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_database_arguments(parser)
    parser.add_argument("words", nargs=argparse.REMAINDER, help="the command and its arguments")


def run(args: argparse.Namespace) -> int:
    open_database(args, migrate=False)
    from django.core.management import execute_from_command_line

    execute_from_command_line(["semweb django", *args.words])
    return 0
