"""`semweb worker`."""

import argparse
import time
from contextlib import suppress

from semweb.cli.database import add_database_arguments, open_database
from semweb.cli.service import add_processes_argument, stop_on_signals


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_processes_argument(parser)
    add_database_arguments(parser)


def run(args: argparse.Namespace) -> int:
    open_database(args)
    from django.db import connection

    from semweb.jobs.worker import working

    connection.close()
    stop_on_signals()
    with suppress(KeyboardInterrupt), working(args.processes):
        while True:
            time.sleep(1)  # Unlike a wait on a lock, this can be interrupted on Windows.
    return 0
