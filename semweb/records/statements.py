"""What a paper says, as a list that can be set against what it said before."""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from difflib import SequenceMatcher
from itertools import zip_longest
from typing import NamedTuple

from semweb.ui.charts import Chart
from semweb.ui.papers import Block, Bullets, Facts, Paper, Sheet
from semweb.ui.tables import Table

_MADE = "Report made"  # The one fact that is never the same twice.
_DATA = "\N{SYMBOL FOR UNIT SEPARATOR}"  # Between a chart's name and a digest of what it draws.


class Difference(NamedTuple):
    """Either is empty where the other has no counterpart."""

    then: str
    now: str


def statements(paper: Paper, asides: Collection[str] = ()) -> list[str]:
    """Its words and figures as shown, with no regard to layout."""
    blocks = [b for part in paper.sections if part.title not in asides for b in part.blocks]
    lead: list[Block] = [str(paper.finding), *paper.notices, *paper.summary]
    return [text for block in (*lead, *blocks) for text in _said(block)]


def _said(block: Block) -> Iterator[str]:
    match block:
        case str():
            yield block
        case Bullets():
            yield from block.items
        case Facts():
            yield from (f"{name}: {value}" for name, value in block.pairs if name != _MADE)
        case Table():
            for row in block.rows:
                cells = (
                    column.show(cell) for column, cell in zip(block.columns, row, strict=False)
                )
                yield f"{block.title}: {', '.join(cells)}"
        case Chart():
            drawn = [one["values"] for panel in block.spec()["panels"] for one in panel["series"]]
            digest = hashlib.sha256(json.dumps(drawn, default=str).encode()).hexdigest()
            yield f"The chart “{block.title}”{_DATA}{digest}"
        case Sheet():
            return
        case _:
            yield block.text


def differences(then: Sequence[str], now: Sequence[str]) -> list[Difference]:
    changes = SequenceMatcher(None, then, now, autojunk=False).get_opcodes()
    return [
        _shown(old, new)
        for change, *at in changes
        if change != "equal"
        for old, new in zip_longest(then[at[0] : at[1]], now[at[2] : at[3]], fillvalue="")
    ]


def _shown(then: str, now: str) -> Difference:
    then, now = then.partition(_DATA)[0], now.partition(_DATA)[0]
    return Difference(then, "It draws other data." if then == now else now)
