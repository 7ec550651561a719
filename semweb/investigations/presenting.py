"""An investigation as a page, as a report that stands alone, and as an evidence zip."""

from dataclasses import replace
from typing import Any

import numpy as np
from django.http import HttpResponse
from django.template.loader import render_to_string
from django.utils import timezone

from pricing.investigations.evidence_zip import Evidence, WhatIf, evidence_zip, versions
from scheduler.errors import InputError
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import SLACK_NAMES
from semweb.investigations import steps
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.period import PeriodView
from semweb.investigations.verdicts import focus_period, verdict_of
from semweb.investigations.what_if import what_if_runs, what_ifs_table
from semweb.runs.charts import generation_chart, price_chart
from semweb.runs.comparison import MOST, compare_url, comparison_chart
from semweb.runs.gaps import loose_bound
from semweb.runs.models import StoredRun
from semweb.ui.charts import Chart
from semweb.ui.exports import download
from semweb.ui.wording import listed


def page_context(study: StoredInvestigation, *, standalone: bool = False) -> dict[str, Any]:
    run, runs = study.run, list(steps.runs_of(study))[:MOST]
    return {
        "study": study,
        "run": run,
        "day": run.day,
        "version": run.version,
        "verdict": verdict_of(study),
        "steps": steps.steps_of(study),
        "prices": _prices_chart(runs),
        "compare_url": compare_url(runs) if len(runs) > 1 else "",
        "gap_note": loose_bound(run),
        "runs_table": steps.runs_table(study),
        "operator_table": steps.operator_table(study),
        "what_ifs": what_ifs_table(run, links=not standalone),
        "focus": PeriodView(run, focus_period(run.result), links=not standalone),
        "standalone": standalone,
        "factors": [(name, run.rules.penalties[name]) for name in SLACK_NAMES],
        "notes": study.notes.select_related("author"),
    }


def _prices_chart(runs: list[StoredRun]) -> Chart:
    """The study's run comes first. Another that only repeats it is named instead of drawn."""
    run, *others = runs
    repeats = [other for other in others if _repeats(other, run)]
    drawn = [each for each in runs if each not in repeats]
    if len(drawn) == 1:
        chart = price_chart(run)
    else:
        # The difference in SMP, which comes last, is for the comparison's own page.
        chart = comparison_chart(drawn)
        chart = replace(chart, panels=chart.panels[:-1])
    same = listed([f"run {other.pk} ({other.description})" for other in repeats])
    return replace(chart, note=f"SMP and slack are the same in {same}." if same else "")


def _repeats(other: StoredRun, run: StoredRun) -> bool:
    mine, theirs = run.result.schedule.slack, other.result.schedule.slack
    return other.smp == run.smp and all(
        np.allclose(mine[name], theirs[name], rtol=0, atol=CLEAN_MWH) for name in mine
    )


def report_download(study: StoredInvestigation) -> HttpResponse:
    return download(report_html(study), f"{_file_name(study)}.html", "text/html; charset=utf-8")


def evidence_download(study: StoredInvestigation) -> HttpResponse:
    return download(evidence_bytes(study), f"{_file_name(study)}.zip", "application/zip")


def _file_name(study: StoredInvestigation) -> str:
    return f"investigation-{study.pk}-{study.run.day.trading_day}"


def report_html(study: StoredInvestigation) -> str:
    context = page_context(study, standalone=True)
    charts = {"prices": context["prices"], "generation": generation_chart(study.run)}
    context |= {name: replace(chart, period_links=()) for name, chart in charts.items()}
    context |= {"made_at": timezone.now(), "versions": versions()}
    return render_to_string("investigations/report.html", context)


def evidence_bytes(study: StoredInvestigation) -> bytes:
    if not study.finished:
        raise InputError(f"{study} has not finished, so its evidence is not complete.")
    run = study.run
    evidence = Evidence(
        day=run.version.inputs,
        rules=run.rules,
        run_options=run.options,
        options=study.options,
        investigation=study.findings,
        what_ifs=tuple(
            WhatIf(
                title=one.version.note, day=one.version.inputs, options=one.options, run=one.result
            )
            for one in what_if_runs(run)
        ),
    )
    about = {
        "title": study.title,
        "day": run.day.name,
        "version": run.version.label,
        "headline": verdict_of(study).headline,
        "status": study.status,
        "conclusion": study.conclusion,
        "notes": [
            {"author": str(note.author or ""), "at": note.created_at.isoformat(), "text": note.text}
            for note in study.notes.select_related("author")
        ],
    }
    return evidence_zip(evidence, about=about, report_html=report_html(study))
