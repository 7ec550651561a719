"""A report put together: as a paper, a workbook and JSON."""

from collections.abc import Iterator
from typing import Any

from pricing.findings.finding import Finding
from pricing.wording.formats import moment
from pricing.wording.labels import Tone
from pricing.wording.phrases import counted, listed
from semweb.records.revisions import standing
from semweb.reports.models import Report
from semweb.reports.results import Results
from semweb.reports.sections import (
    adder,
    binding,
    events,
    method,
    order,
    previous,
    published,
    recommendations,
    stress,
)
from semweb.ui.papers import Paper, Section
from semweb.ui.papers.files import as_xlsx
from semweb.ui.tables import Column, Table

_SECTIONS = (recommendations, method, published, events, binding, stress, order, adder, previous)
_NEED_OFFERS = (events, binding, stress, order, adder)


def paper_of(report: Report) -> Paper:
    return paper(Results.of(report))


def paper(results: Results) -> Paper:
    report = results.report
    sections = [
        Section(section.TITLE, section.write(results))
        for section in _SECTIONS
        if results.has_offers or section not in _NEED_OFFERS
    ]
    if missing := [step for step in results.steps if not step.finished]:
        rows = [(step.name, step.failure or "It has not ended.") for step in missing]
        table = Table("Steps with no result", [Column("Step"), Column("Why")], rows)
        sections.append(
            Section("What is missing", ["These are in none of the figures above.", table])
        )
    author = f" by {report.author}" if report.author else ""
    started, found = moment(report.created_at), finding(results)
    return Paper(
        f"Penalty parameters: proposed values for {report.year}",
        series="Annual parameter report, Trading and Settlement Code N.25",
        subtitle=f"From {report.period}. Report {report.pk}, started {started}{author}.",
        file_name=_file_name(report),
        notices=found.limits,  # A paper puts them first.
        finding=found.model_copy(update={"limits": ()}),
        sections=sections,
    )


def finding(results: Results) -> Finding:
    return Finding(
        headline=recommendations.headline(results),
        tone=_tone(results),
        reasons=(_events(results),),
        limits=tuple(_limits(results)),
    )


def _events(results: Results) -> str:
    ours = events.summary(results) if results.has_offers else ""
    return f"{ours} {published.summary(results)}".strip()


def _tone(results: Results) -> Tone:
    if not results.has_offers:
        return "info"
    doubtful = any(one.economic or one.held_to_scale for one in results.scalings.values())
    return "warning" if doubtful or results.changes or not results.binding else "good"


def _limits(results: Results) -> Iterator[str]:
    if synthetic := sum(day.synthetic for day in results.days.values()):
        yield (
            f"Synthetic data: {synthetic:,} of the {counted(len(results.days), 'day')}. "
            "Their results say nothing about the real market."
        )
    if results.published and any(series.synthetic for series in results.published.series):
        yield "Some of the published prices are synthetic."
    stopped = {
        "market run": sum(run.timed_out for day in results.days.values() for run in day.runs),
        "stress test": sum(one.timed_out for each in results.stress.values() for _, one in each),
    }
    if cut := [counted(count, noun) for noun, count in stopped.items() if count]:
        yield f"The time limit cut short {listed(cut)}, whose figures are provisional."
    if missing := sum(not step.finished for step in results.steps):
        yield (
            f"{counted(missing, 'step')} of the work gave no result, so the findings are "
            "incomplete. The report's last section lists them."
        )


def as_workbook(results: Results) -> bytes:
    return as_xlsx(paper(results))


def workbook_of(report: Report) -> bytes:
    return as_workbook(Results.of(report))


def _file_name(report: Report) -> str:
    return f"penalty-parameters-{report.first_day}-{report.last_day}"


def result_of(report: Report) -> dict[str, Any]:
    """As `as_json` gave it when the report finished, if it has."""
    revision = standing(report)
    return dict(revision.figures["result"]) if revision else as_json(Results.of(report))


def as_json(results: Results) -> dict[str, Any]:
    found = finding(results)
    return {
        "finding": found.headline,
        "explanation": found.model_dump(mode="json"),
        "year": results.report.year,
        "previous_report": results.previous and results.previous.report.pk,
        "events": _events(results),
        "published_events": results.published and dict(results.published.causes),
        "changes": results.changes,
        "penalties": {
            slack: one.model_dump(exclude={"slack"})
            | {"rule": recommendations.rule_behind(results, slack)}
            for slack, one in results.scalings.items()
        },
        "tie_breaking_adder": results.adder.model_dump(),
    }
