"""An investigation's paper: what was found about its price or its run, and what people added."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import date, datetime

from django.utils import timezone

from pricing.evidence.archive import versions
from pricing.wording import formats
from semweb.investigations.further_periods import Explained, explained
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.published import answer_of
from semweb.investigations.run_paper import run_paper, run_record
from semweb.prices.auction_store import auction_behind
from semweb.published.paper import answer_paper
from semweb.published.stored import Answer
from semweb.records.sources import MSQ, STACKS, SourceFile, Subject, sources_of
from semweb.studies.screens import Screened
from semweb.ui.papers import (
    Block,
    Blocks,
    Conclusion,
    Facts,
    Heading,
    Notice,
    Paper,
    Remark,
    Section,
    finding_blocks,
)
from semweb.ui.tables import Column, Table

_MOST_FILES = 12  # A day of five-minute reports has hundreds.


def file_name(study: StoredInvestigation) -> str:
    return f"investigation-{study.pk}-{study.trading_day}"


def paper_of(study: StoredInvestigation) -> Paper:
    answer = answer_of(study)
    paper = _findings(study, answer)
    notes = study.notes.select_related("author")
    periods = explained(study)
    answers = list(filter(None, (answer, *(one.answer for one in periods))))
    return replace(
        paper,
        series=f"Report on investigation {study.pk}",
        subtitle=f"{paper.subtitle} Status: {study.get_status_display()}.".strip(),
        file_name=file_name(study),
        conclusion=Remark(study.conclusion, study.conclusion_credit) if study.conclusion else None,
        sections=[
            *paper.sections,
            Section(
                "Reasons to look",
                Screened.of(study.run.version.inputs).blocks() if study.run else (),
            ),
            Section("Further periods", _periods(periods)),
            Section("Notes", (Remark(n.text, _signed(n.author, n.created_at)) for n in notes)),
            Section("Record", _record(study, answers)),
        ],
    )


def _findings(study: StoredInvestigation, answer: Answer | None) -> Paper:
    if answer is None:
        if not study.is_of_published:
            return run_paper(study)
        opened = formats.calendar_date(study.created_at)
        paper = Paper(
            study.title,
            series="",
            file_name="",
            finding=study.first_headline,
            notices=[f"The price is no longer stored. This was its answer on {opened}."],
        )
    else:
        paper = answer_paper(answer, alone=False)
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


def _periods(periods: list[Explained]) -> Blocks:
    for one in periods:
        yield Heading(one.title)
        yield from finding_blocks(one.finding.model_copy(update={"evidence": ()}))


def _signed(author: object, when: datetime | None) -> str:
    return f"{author or 'semweb'}, {formats.moment(when)}"


def _record(study: StoredInvestigation, answers: list[Answer]) -> Blocks:
    software = ", ".join(f"{name} {number}" for name, number in versions().items())
    made = "Report made", f"{formats.moment(timezone.now())}, with {software}"
    yield Facts([*record_of(study), made])
    if files := source_files(study, answers):
        rows = [(file.name, file.sha256) for file in files[:_MOST_FILES]]
        yield Table("Source files", [Column("File"), Column("SHA-256")], rows)
        if len(files) > _MOST_FILES:
            yield f"The evidence zip lists all {len(files):,}."
    if attached := list(study.attachments.values_list("name", "sha256")):
        yield Table("Attachments", [Column("File"), Column("SHA-256")], attached)


def record_of(study: StoredInvestigation) -> Iterator[tuple[str, str]]:
    if study.run:
        yield from run_record(study)
    who = f" by {study.requested_by}" if study.requested_by else ""
    yield "Started", f"{formats.moment(study.created_at)}{who}"
    if study.assignee:
        yield "Assigned to", str(study.assignee)
    if study.is_closed:
        yield "Closed", _signed(study.reviewed_by, study.reviewed_at)
    checks = "audits its schedules, solves again" if study.run else "works the answer out again"
    yield (
        "To check it",
        f"Give the evidence zip to semweb replay, which {checks} and lists any difference.",
    )


def source_files(study: StoredInvestigation, answers: list[Answer]) -> list[SourceFile]:
    """Those of its trading days, then those of the other days that its prices are set against."""
    runs = filter(None, (study.run, *(row.run for row in study.further_periods.all())))
    used: list[tuple[Subject, date | None]] = [
        (run.version.base or run.version, None) for run in runs
    ]
    for day in (answer.day for answer in answers if not answer.day.synthetic):
        subjects: list[Subject] = [*day.rows, MSQ, STACKS]
        subjects += filter(None, (auction_behind(one, day.trading_day) for one in day.rows))
        used += ((subject, day.trading_day) for subject in subjects)
    history = sources_of({(answer.series, None) for answer in answers})
    files = {file[:2]: file for file in (*sources_of(used), *history)}
    return list(files.values())
