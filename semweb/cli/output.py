"""What commands print: results to standard output, everything else to standard error."""

import argparse
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from pricing.findings.finding import Finding
from scheduler.errors import Problem
from scheduler.tables import Decision
from scheduler.tables.warning_groups import grouped


def add_json_argument(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--json", action="store_true", help="print one JSON object, nothing else")


def print_json(result: Mapping[str, Any]) -> None:
    print(json.dumps(result, allow_nan=False))


def explained(found: Finding) -> dict[str, Any]:
    """For a JSON result, under the same key as in the API."""
    return {"explanation": found.model_dump(mode="json")}


def print_finding(found: Finding) -> None:
    print(str(found).replace("\N{NO-BREAK SPACE}", " "))


def print_progress(message: str) -> None:
    print(message, file=sys.stderr)


def print_warnings(warnings: Iterable[Problem]) -> None:
    for warning in grouped(warnings):
        print(f"Warning: {warning}", file=sys.stderr)


def print_understood(decisions: Iterable[Decision], *, as_json: bool = False) -> None:
    """How the files were read: at the head of a summary, or beside JSON on standard error."""
    by_file: dict[str | None, dict[str, None]] = {}
    for each in decisions:
        if each.sentence and each.value:
            by_file.setdefault(each.file, {})[each.sentence] = None
    for file, sentences in by_file.items():
        lead = f"Understood, of {file}" if file and len(by_file) > 1 else "Understood"
        print(f"{lead}: {' '.join(sentences)}", file=sys.stderr if as_json else sys.stdout)


def print_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    from rich import box
    from rich.console import Console
    from rich.table import Column, Table

    table = Table(*(Column(heading, justify="right") for heading in headings), box=box.SIMPLE_HEAD)
    for row in rows:
        table.add_row(*row)
    # Cells hold users' text, which is not markup.
    width = None if sys.stdout.isatty() else 400  # In a file or a pipe, each row is one line.
    Console(markup=False, emoji=False, highlight=False, width=width).print(table)
