"""This report beside the one before it."""

from collections import Counter

from pricing.wording.formats import number
from pricing.wording.labels import label
from pricing.wording.phrases import listed
from scheduler.settings import SLACK_NAMES
from semweb.reports.results import Results
from semweb.reports.sections import lower
from semweb.ui.papers import Blocks, Conclusion
from semweb.ui.tables import Column, Table

TITLE = "Comparison with the previous report"
_VERDICTS = ("infeasible", "solver_artefact", "economic", "undetermined")


def write(results: Results) -> Blocks:
    if not (before := results.previous):
        yield "No finished report on this or an earlier period is stored: there is no comparison."
        return
    yield (
        f"The previous report is report {before.report.pk}, on {before.report.period}. Its figures "
        "are as it measured them, and are judged here by the same rule as this report's."
    )
    then, now = _counts(before), _counts(results)
    rows = [
        (name, then.get(name), now.get(name), now[name] - then[name] if both else None)
        for name in {**now, **then}
        for both in [name in then and name in now]
    ]
    columns = [*map(Column, ("Count", "Previous", "This report")), Column("Change", signed=True)]
    yield Table("Events in the two reports", columns, rows)
    if before.binding or results.binding:
        yield _penalties(before, results)
    yield Conclusion(" ".join(_remarks(before, results)))


def _counts(results: Results) -> dict[str, int]:
    counts = {}
    if results.days:
        verdicts = Counter[str](found.verdict for found in results.examined.values())
        counts["Days with offers"] = len(results.days)
        counts["Market runs"] = sum(len(day.runs) for day in results.days.values())
        counts["Runs with an event"] = len(results.event_runs)
        counts |= {f"Verdict: {lower(name)}": verdicts[name] for name in _VERDICTS}
    if year := results.published:
        counts["Days with published prices"] = year.days
        counts["Published events"] = len(year.main_events)
        for cause in ("uplift", "shadow_price", "unknown"):
            counts[f"Cause: {lower(cause)}"] = year.causes[cause]
    return counts


def _penalties(before: Results, results: Results) -> Table:
    figures = {
        "current_factor": "Factor",
        "binding_point": "Largest point",
        "margin_orders": "Margin",
    }
    columns = [
        Column(name, when, 2 if name == "Margin" else None)
        for name in figures.values()
        for when in ("previous", "now")
    ]
    rows = [
        (label(s), *(getattr(one.scalings[s], f) for f in figures for one in (before, results)))
        for s in SLACK_NAMES
    ]
    return Table("Penalties in the two reports", [Column("Slack"), *columns], rows)


def _remarks(before: Results, results: Results) -> list[str]:
    changed, waiting, narrower = [], [], []
    for slack in SLACK_NAMES:
        then, now = before.scalings[slack], results.scalings[slack]
        if now.current_factor != then.current_factor:
            move = f"from {number(then.current_factor)} to {number(now.current_factor)}"
            changed.append(f"{lower(slack)} {move}")
        if then.current_factor < then.recommended_factor > now.current_factor:
            waiting.append(f"{number(then.recommended_factor)} for {lower(slack)}")
        margins = then.margin_orders, now.margin_orders
        if margins[0] is not None and margins[1] is not None and margins[1] < margins[0] - 0.05:
            narrower.append(lower(slack))
    remarks = [
        f"Factors have changed since: {listed(changed)}."
        if changed
        else "No factor has changed since."
    ]
    if waiting:
        remarks.append(f"Its figures called for {listed(waiting)}, which has not been adopted.")
    if narrower:
        remarks.append(f"The margin has narrowed for {listed(narrower)}.")
    return remarks
