"""A report put together: numbered for reading, and as one HTML file and one workbook."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.template.loader import render_to_string

from semweb.jobs.batches import tally
from semweb.reports.results import Results
from semweb.reports.sections import (
    Block,
    Conclusion,
    Heading,
    Sheet,
    adder,
    binding,
    events,
    method,
    order,
    recommendations,
    stress,
)
from semweb.ui.charts import Chart
from semweb.ui.exports import to_xlsx
from semweb.ui.tables import Column, Link, Table

_SECTIONS = (recommendations, method, events, binding, stress, order, adder)


def _sections(results: Results) -> Iterator[tuple[str, list[Block]]]:
    for section in _SECTIONS:
        yield section.TITLE, list(section.write(results))
    if missing := [step for step in results.steps if not step.finished]:
        rows = [(step.name, step.failure or "It has not ended.") for step in missing]
        table = Table("Steps with no result", [Column("Step"), Column("Why")], rows)
        yield "What is missing", ["These are in none of the figures above.", table]


def content(results: Results, *, links: bool) -> dict[str, Any]:
    """For templates/reports/body.html. A file that is sent on has no use for links."""
    counts = Counter[str]()

    def numbered(kind: str, title: str) -> str:
        counts[kind] += 1
        return f"{kind} {counts[kind]}. {title}"

    def shown(block: Block, section: int) -> dict[str, Any]:
        if isinstance(block, Heading):
            counts[str(section)] += 1
            return {"heading": f"{section}.{counts[str(section)]} {block.text}"}
        if isinstance(block, Table):
            rows = block.rows
            if not links:
                rows = [[c.text if isinstance(c, Link) else c for c in row] for row in rows]
            return {"table": replace(block, title=numbered("Table", block.title), rows=rows)}
        if isinstance(block, Chart):
            return {"chart": replace(block, title=numbered("Figure", block.title))}
        return {"conclusion": block.text} if isinstance(block, Conclusion) else {"text": block}

    steps = tally(results.steps)
    return {
        "report": results.report,
        "headline": recommendations.headline(results),
        "tone": "warning" if results.changes or not results.binding else "good",
        "events_summary": events.summary(results),
        "missing": steps.total - steps.done,
        "synthetic_days": sum(day.synthetic for day in results.days.values()),
        "day_count": len(results.days),
        "sections": [
            (f"{n} {title}", [shown(block, n) for block in blocks if not isinstance(block, Sheet)])
            for n, (title, blocks) in enumerate(_sections(results), 1)
        ],
    }


def as_html(results: Results) -> str:
    return render_to_string("reports/file.html", content(results, links=False))


def as_workbook(results: Results) -> bytes:
    """A sheet for each numbered table, then the figures behind the charts and the words."""
    blocks = [block for _, blocks in _sections(results) for block in blocks]
    tables = [block for block in blocks if isinstance(block, Table)]
    sheets = [replace(table, title=f"{n} {table.title}") for n, table in enumerate(tables, 1)]
    return to_xlsx([*sheets, *(block.table for block in blocks if isinstance(block, Sheet))])


def as_json(results: Results) -> dict[str, Any]:
    return {
        "finding": recommendations.headline(results),
        "events": events.summary(results),
        "changes": results.changes,
        "penalties": {
            slack: one.model_dump(exclude={"slack"})
            | {"rule": recommendations.rule_behind(results, slack)}
            for slack, one in results.scalings.items()
        },
        "tie_breaking_adder": results.adder.model_dump(),
    }
