"""A market note as a paper."""

from pricing.wording.formats import calendar_date, moment
from scheduler.day.clock import zone_in_words
from semweb.notes.figures import NoteFigures
from semweb.notes.models import MarketNote
from semweb.notes.sections import market_blocks
from semweb.ui.papers import Paper, Remark, Section
from semweb.ui.papers.files import as_xlsx

SYNTHETIC = "These prices are synthetic, and say nothing about the real market."


def paper_of(note: MarketNote, figures: NoteFigures | None = None) -> Paper:
    """The note need not be saved."""
    figures = figures or NoteFigures(note.days, note.synthetic)
    subtitle = f"Trading days {calendar_date(note.first_day)} to {calendar_date(note.last_day)}."
    state = "A draft."
    if note.finished_at:
        state = f"Finished by {note.finished_by or 'the system'}, {moment(note.finished_at)}."
    clocks = {zone_in_words(market.prices.market.clock.key) for market in figures.markets}
    remarks = [Remark(note.text, str(note.author or ""))] if note.text else []
    return Paper(
        str(note),
        series=f"Market note {note.pk}" if note.pk else "Market note",
        subtitle=f"{subtitle} {state}",
        file_name=f"market-note-{note.first_day}-{note.last_day}",
        notices=[SYNTHETIC] * note.synthetic,
        finding=figures.finding,
        sections=[
            Section("Commentary", remarks),
            *(Section(market.prices.title, market_blocks(market)) for market in figures.markets),
        ],
        clock=clocks.pop() if len(clocks) == 1 else "those of each market",
    )


def workbook_of(note: MarketNote) -> bytes:
    return as_xlsx(paper_of(note))
