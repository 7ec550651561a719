"""An investigation as the zip that `semweb replay` checks."""

from typing import Any

from pricing.evidence.archive import Evidence, OtherDay, PriceEvidence, WhatIf, evidence_zip
from pricing.findings.published.inputs import PriceInputs
from scheduler.errors import InputError
from semweb.investigations.further_periods import explained
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.paper import paper_of, source_files
from semweb.investigations.published import answer_of
from semweb.published.stored import Answer
from semweb.studies.what_if import Tested, what_ifs_of
from semweb.ui.exports import safe_name, to_csv
from semweb.ui.papers import as_html
from semweb.ui.tables import Column, Table


def evidence_bytes(study: StoredInvestigation) -> bytes:
    if not study.finished:
        raise InputError(f"{study} has not finished, so its evidence is not complete.")
    paper, answer = paper_of(study), answer_of(study)
    periods = explained(study)
    answers = list(filter(None, (answer, *(one.answer for one in periods))))
    prices = list(map(_price_evidence, answers))
    others = {"prices.csv": to_csv(_prices_table(answers))} if answers else {}
    attachments = {
        f"attachment-{file.pk}-{safe_name(file.name)}": file for file in study.attachments.all()
    }
    about: dict[str, Any] = {
        "title": study.title,
        "headline": _headline(study, answer),
        "status": study.status,
        "conclusion": study.conclusion,
        "concluded_by": str(study.concluded_by or ""),
        "concluded_at": study.concluded_at and study.concluded_at.isoformat(),
        "periods": [{"title": one.title, "headline": one.finding.headline} for one in periods],
        "attachments": {path: file.name for path, file in attachments.items()},
        "notes": [
            {"author": str(note.author or ""), "at": note.created_at.isoformat(), "text": note.text}
            for note in study.notes.select_related("author")
        ],
        "sources": [
            {"name": file.name, "sha256": file.sha256, "read_at": file.read_at.isoformat()}
            for file in source_files(study, answers)
        ],
    }
    if study.run:
        about |= {"day": study.run.day.name, "version": study.run.version.label}
        about["explanation"] = study.verdict_finding.model_dump(mode="json")
    return evidence_zip(
        _run_evidence(study) if study.run else None,
        prices=prices,
        about=about,
        report_html=as_html(paper),
        others=others | {path: bytes(file.content) for path, file in attachments.items()},
    )


def _headline(study: StoredInvestigation, answer: Answer | None) -> str:
    if answer:
        return answer.finding.headline
    return study.first_headline if study.is_of_published else study.verdict_finding.headline


def _run_evidence(study: StoredInvestigation) -> Evidence:
    run = study.its_run
    further = dict.fromkeys(row.run for row in study.further_periods.all() if row.run)
    return Evidence(
        day=run.version.inputs,
        rules=run.rules,
        run_options=run.options,
        options=study.options,
        investigation=study.findings,
        what_ifs=tuple(map(_what_if, what_ifs_of(run))),
        other_days=tuple(
            OtherDay(
                title=str(one.day),
                day=one.version.inputs,
                rules=one.rules,
                options=one.options,
                run=one.result,
            )
            for one in further
            if one != run
        ),
    )


def _what_if(tested: Tested) -> WhatIf:
    (before, after), pooled = tested
    return WhatIf(
        title=after.version.note,
        day=after.version.inputs,
        options=after.options,
        run=after.result,
        base_run=before.result,
        like_for_like=(pooled.before.result, pooled.after.result) if pooled else None,
        finding=tested.finding,
    )


def _price_evidence(answer: Answer) -> PriceEvidence:
    data = PriceInputs.of(answer).model_dump(mode="json")
    return PriceEvidence(title=answer.title, data=data, finding=answer.finding)


def _prices_table(answers: list[Answer]) -> Table:
    """All that was published about their days, for a spreadsheet."""
    rows = [
        (str(series), point.start_time.isoformat(), point.price)
        for day in {(one.day.trading_day, one.day.market): one.day for one in answers}.values()
        for series, row in day.stored.items()
        for point in row.points
    ]
    return Table("Prices", [Column("Series"), Column("Start"), Column("Value")], rows)
