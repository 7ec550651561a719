"""What commands print: results to standard output, everything else to standard error."""

import argparse
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from scheduler.errors import Problem


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, nothing else")


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def print_progress(message: str) -> None:
    print(message, file=sys.stderr)


def print_warnings(warnings: Iterable[Problem]) -> None:
    for warning in warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(*(Column(heading, justify="right") for heading in headings), box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*row)
    # Cells hold users' text, which is not markup.
    Console(markup=False, emoji=False, highlight=False).print(table)
