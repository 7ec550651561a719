"""A paper in reading order, numbered the same way for every format."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from typing import Any

from semweb.ui.charts import Chart, Panel
from semweb.ui.papers.parts import Block, Bullets, Conclusion, Facts, Heading, Paper, Sheet
from semweb.ui.tables import Link, Table
from semweb.ui.unit_names import named, with_names


@dataclass(frozen=True)
class Item:
    kind: str  # "section", "text", or the block's class in lower case.
    block: Any
    number: str = ""

    @property
    def anchor(self) -> str:
        return f"section_{self.number.replace('.', '_')}"

    @property
    def label(self) -> str:
        """What a caption starts with."""
        return "Table" if self.kind == "table" else "Figure"

    @property
    def titled(self) -> Table | Chart:
        """The table or chart, with its number in its title."""
        block: Table | Chart = self.block
        if not self.number:
            return block
        return replace(block, title=f"{self.label} {self.number}. {block.title}")


@dataclass(frozen=True)
class Outline:
    summary: list[Item]
    body: list[Item]

    @property
    def contents(self) -> list[Item]:
        return [item for item in self.body if item.kind in ("section", "heading") and item.number]

    @property
    def has_charts(self) -> bool:
        return any(item.kind == "chart" for item in self.summary + self.body)


def outline(paper: Paper, *, links: bool = False) -> Outline:
    """A file that is sent on has no use for links to the site."""
    counts = Counter[str]()

    def next_of(kind: str, prefix: str = "") -> str:
        counts[kind] += 1
        return "" if paper.brief else f"{prefix}{counts[kind]}"

    def item(block: Block) -> Item:
        block = _with_unit_names(block)
        if isinstance(block, str):
            return Item("text", block)
        kind = type(block).__name__.lower()
        if isinstance(block, Heading):
            return Item(kind, block, next_of(kind, f"{counts['section']}."))
        if isinstance(block, Table | Chart):
            return Item(kind, block if links else _unlinked(block), next_of(kind))
        return Item(kind, block)

    summary, body = [item(block) for block in paper.summary], []
    for section in paper.sections:
        if blocks := [block for block in section.blocks if not isinstance(block, Sheet)]:
            counts["heading"] = 0
            body += [Item("section", Heading(section.title), next_of("section"))]
            body += map(item, blocks)
    return Outline(summary, body)


def _with_unit_names(block: Block) -> Block:
    """What a person wrote stays as it was written."""
    match block:
        case str():
            return named(block)
        case Conclusion():
            return Conclusion(named(block.text))
        case Bullets():
            return Bullets([named(text) for text in block.items])
        case Facts():
            return Facts([(name, named(value)) for name, value in block.pairs])
        case Table():  # A paper has no folded parts, so it says for itself what goes by owner.
            return with_names(
                replace(block, columns=[replace(c, adds_up=False) for c in block.columns])
            )
    return block


def _unlinked(block: Table | Chart) -> Table | Chart:
    if isinstance(block, Chart):
        panels = [
            replace(panel, series=[replace(one, links=()) for one in panel.series])
            if isinstance(panel, Panel)
            else panel
            for panel in block.panels
        ]
        note = re.sub(r" ?Click [^.]*\.$", "", block.note)
        return replace(block, panels=panels, note=note, period_links=())
    rows = [[cell.text if isinstance(cell, Link) else cell for cell in row] for row in block.rows]
    return replace(block, rows=rows)
