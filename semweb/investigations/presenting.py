"""An investigation as a page, and as an evidence zip."""

from typing import Any

from django.http import HttpResponse

from pricing.evidence.archive import Evidence, WhatIf, evidence_zip
from pricing.findings.verdicts import focus_period
from scheduler.errors import InputError
from semweb.investigations import steps
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.paper import file_name, paper_of, record_of
from semweb.investigations.period import PeriodView
from semweb.investigations.prices_chart import prices_chart
from semweb.runs.comparison import MOST, compare_url
from semweb.runs.loose_bounds import loose_bound
from semweb.studies import penalty_page
from semweb.studies.what_if import what_if_runs, what_ifs_table
from semweb.ui.exports import download
from semweb.ui.papers import as_html


def page_context(study: StoredInvestigation) -> dict[str, Any]:
    run, runs = study.run, list(steps.runs_of(study))[:MOST]
    return {
        "study": study,
        "run": run,
        "day": run.day,
        "version": run.version,
        "verdict": study.verdict_finding,
        "steps": steps.steps_of(study),
        "prices": prices_chart(study),
        "compare_url": compare_url(runs) if len(runs) > 1 else "",
        "gap_note": loose_bound(run),
        "runs_table": steps.runs_table(study),
        "operator_table": steps.operator_table(study),
        "what_ifs": what_ifs_table(run, links=True),
        "penalty_studies": penalty_page.studies_table(penalty_page.studies_of(study.run)),
        "focus": PeriodView(run, focus_period(run.result), links=True),
        "record": record_of(study),
        "notes": study.notes.select_related("author"),
    }


def evidence_download(study: StoredInvestigation) -> HttpResponse:
    return download(evidence_bytes(study), f"{file_name(study)}.zip", "application/zip")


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
        "headline": study.verdict_finding.headline,
        "status": study.status,
        "conclusion": study.conclusion,
        "notes": [
            {"author": str(note.author or ""), "at": note.created_at.isoformat(), "text": note.text}
            for note in study.notes.select_related("author")
        ],
    }
    return evidence_zip(evidence, about=about, report_html=as_html(paper_of(study)))
