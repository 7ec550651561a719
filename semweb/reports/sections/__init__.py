"""The report's text, tables and figures: a module for each section, each with `write(results)`."""

from collections.abc import Iterator
from typing import NamedTuple

from semweb.ui.charts import Chart
from semweb.ui.labels import label
from semweb.ui.tables import Table


class Heading(NamedTuple):
    text: str


class Conclusion(NamedTuple):
    text: str


class Sheet(NamedTuple):
    """Figures that only the workbook holds."""

    table: Table


Block = str | Heading | Conclusion | Table | Chart | Sheet
Blocks = Iterator[Block]


def lower(name: str) -> str:
    """A slack, kind or verdict, within a sentence."""
    return label(name).lower()
