"""An investigation as the zip that `semweb replay` checks."""

from django.http import HttpResponse

from pricing.evidence.archive import Evidence, PriceEvidence, WhatIf, evidence_zip
from pricing.findings.published.inputs import PriceInputs
from scheduler.errors import InputError
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.paper import file_name, paper_of, source_files
from semweb.investigations.published import answer_of
from semweb.published.stored import Answer
from semweb.studies.what_if import what_if_runs
from semweb.ui.exports import download, to_csv
from semweb.ui.papers import as_html
from semweb.ui.tables import Column, Table


def evidence_download(study: StoredInvestigation) -> HttpResponse:
    return download(evidence_bytes(study), f"{file_name(study)}.zip", "application/zip")


def evidence_bytes(study: StoredInvestigation) -> bytes:
    if not study.finished:
        raise InputError(f"{study} has not finished, so its evidence is not complete.")
    paper, answer = paper_of(study), answer_of(study)
    prices = [_price_evidence(answer)] if answer else []
    about = {
        "title": study.title,
        "headline": prices[0].finding.headline if prices else study.verdict_finding.headline,
        "status": study.status,
        "conclusion": study.conclusion,
        "notes": [
            {"author": str(note.author or ""), "at": note.created_at.isoformat(), "text": note.text}
            for note in study.notes.select_related("author")
        ],
        "sources": [
            {"name": file.name, "sha256": file.sha256, "read_at": file.read_at.isoformat()}
            for file in source_files(study, answer)
        ],
    }
    if study.run:
        about |= {"day": study.run.day.name, "version": study.run.version.label}
    return evidence_zip(
        _run_evidence(study) if study.run else None,
        prices=prices,
        about=about,
        report_html=as_html(paper),
        others={"prices.csv": to_csv(_prices_table(answer))} if answer else {},
    )


def _run_evidence(study: StoredInvestigation) -> Evidence:
    run = study.its_run
    return Evidence(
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


def _price_evidence(answer: Answer) -> PriceEvidence:
    data = PriceInputs.of(answer).model_dump(mode="json")
    return PriceEvidence(title=answer.title, data=data, finding=answer.finding)


def _prices_table(answer: Answer) -> Table:
    """All that was published about the day, for a spreadsheet."""
    rows = [
        (str(series), point.start_time.isoformat(), point.price)
        for series, row in answer.day.stored.items()
        for point in row.points
    ]
    return Table("Prices", [Column("Series"), Column("Start"), Column("Value")], rows)
