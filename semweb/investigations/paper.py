"""An investigation's paper: what was found about its price or its run, and what people added."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from django.utils import timezone

from pricing.evidence.archive import versions
from pricing.wording import formats
from scheduler.errors import InputError
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.published import answer_of
from semweb.investigations.run_paper import run_paper, run_record
from semweb.published.paper import answer_paper
from semweb.published.stored import Answer
from semweb.records.sources import MSQ, STACKS, SourceFile, Subject, sources_of
from semweb.ui.papers import Block, Blocks, Conclusion, Facts, Notice, Paper, Remark, Section
from semweb.ui.tables import Column, Table

_MOST_FILES = 12  # A day of five-minute reports has hundreds.


def file_name(study: StoredInvestigation) -> str:
    return f"investigation-{study.pk}-{study.trading_day}"


def paper_of(study: StoredInvestigation) -> Paper:
    answer = answer_of(study)
    paper = _findings(study, answer)
    notes = study.notes.select_related("author")
    summary = list(paper.summary)
    if study.conclusion:
        by = f"Conclusion by {_signed(study.reviewed_by, study.reviewed_at)}"
        summary.append(Remark(study.conclusion, by))
    return replace(
        paper,
        series=f"Report on investigation {study.pk}",
        subtitle=f"{paper.subtitle} Status: {study.get_status_display()}.",
        file_name=file_name(study),
        summary=summary,
        sections=[
            *paper.sections,
            Section("Notes", (Remark(n.text, _signed(n.author, n.created_at)) for n in notes)),
            Section("Record", _record(study, answer)),
        ],
    )


def _findings(study: StoredInvestigation, answer: Answer | None) -> Paper:
    if answer is None:
        if study.run:
            return run_paper(study)
        raise InputError("The price that was investigated is no longer stored.")
    paper = answer_paper(answer)
    if not study.run:
        return paper
    ours = run_paper(study)
    opening: list[Block] = [
        ours.subtitle,
        *map(Notice, ours.notices),
        Conclusion(str(ours.finding)),
    ]
    sections = [
        Section("Our run of the day's offers", [*opening, *ours.summary]),
        *(
            replace(part, title=f"Our run: {part.title[0].lower()}{part.title[1:]}")
            for part in ours.sections
        ),
    ]
    return replace(paper, sections=[*paper.sections, *sections])


def _signed(author: object, when: datetime | None) -> str:
    return f"{author or 'semweb'}, {formats.moment(when)}"


def _record(study: StoredInvestigation, answer: Answer | None) -> Blocks:
    software = ", ".join(f"{name} {number}" for name, number in versions().items())
    made = "Report made", f"{formats.moment(timezone.now())}, with {software}"
    yield Facts([*record_of(study), made])
    if files := source_files(study, answer):
        rows = [(file.name, file.sha256) for file in files[:_MOST_FILES]]
        yield Table("Source files", [Column("File"), Column("SHA-256")], rows)
        if len(files) > _MOST_FILES:
            yield f"The evidence zip lists all {len(files):,}."


def record_of(study: StoredInvestigation) -> Iterator[tuple[str, str]]:
    if study.run:
        yield from run_record(study)
    who = f" by {study.requested_by}" if study.requested_by else ""
    yield "Started", f"{formats.moment(study.created_at)}{who}"
    checks = "audits its schedules, solves again" if study.run else "works the answer out again"
    yield (
        "To check it",
        f"Give the evidence zip to semweb replay, which {checks} and lists any difference.",
    )


def source_files(study: StoredInvestigation, answer: Answer | None) -> list[SourceFile]:
    """Those of its trading day, then those of the other days that its price is set against."""
    used: list[tuple[Subject, date | None]] = []
    if study.run:
        used.append((study.run.version.base or study.run.version, None))
    if answer and not answer.day.synthetic:
        subjects: list[Subject] = [*answer.day.rows, MSQ, STACKS]
        used += ((subject, study.trading_day) for subject in subjects)
    history = sources_of([(answer.series, None)]) if answer else []
    files = {file[:2]: file for file in (*sources_of(used), *history)}
    return list(files.values())
