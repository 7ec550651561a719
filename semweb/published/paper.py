"""A published price's answer as a report to send."""

from django.utils import timezone

from pricing.wording import formats
from semweb.published import figures, wording
from semweb.published.differences import Differences
from semweb.published.facts import Answer
from semweb.ui.papers import Blocks, Bullets, Facts, Heading, Paper, Section

_UPLIFT_METHOD = (
    "SMP is the shadow price plus uplift. Uplift is the least addition, by the sum of its squares, "
    "that lets each unbroken spell of a unit's operation earn its start, no-load and energy costs. "
    "It is therefore a sum of the output profiles of the spells that only just earn them, each "
    "scaled by a weight of at least 0.",
    "The fewest spells, six at most, are sought whose published Market Schedule Quantities (MSQ) "
    "match the uplift within 1.5 cent in every period. What a spell recovered is the uplift on its "
    "own output, and its cost is that plus what it earned at the shadow price. What the market "
    "paid is its share of the uplift on the output of all units. No offers are used, so these are "
    "inferences.",
)
_BALANCING_METHOD = (
    "QNIV, the net imbalance volume, is the sum of the accepted offers and bids, and is positive "
    "when the system is short. PMEA is the price of the most marginal action that is not flagged "
    "as constrained. The imbalance price is the mean price of the most marginal actions that meet "
    "QNIV, none counted beyond PMEA. A period that cannot be priced takes the Market Back Up Price."
)


def answer_paper(answer: Answer) -> Paper:
    lead, differences = wording.lead(answer), Differences(answer)
    drawing, day = figures.Drawing(answer), answer.day
    return Paper(
        wording.title(answer),
        series="A published price",
        file_name=f"published-price-{answer.start_time:%Y-%m-%d-%H%M}",
        finding=lead.headline,
        tone=wording.tone(answer),
        subtitle=f"{answer.series}. Trading day {formats.calendar_date(day.trading_day)}.",
        notices=["The data is synthetic. No unit or price here is real."] * day.synthetic,
        summary=_summary(differences, lead.details),
        sections=[
            Section(f"Cause: {lead.cause.lower()}", _cause(drawing)),
            Section("What was different", _differences(drawing, differences)),
            Section("What is known, and what is inferred", _certainty(answer)),
            Section("Method and sources", _method(answer)),
        ],
    )


def _summary(differences: Differences, details: tuple[str, ...]) -> Blocks:
    yield from details
    tiles = figures.tiles(differences)
    yield Facts(
        [(t.name, ", ".join(filter(None, (f"{t.value} {t.unit}".strip(), t.note)))) for t in tiles]
    )


def _cause(drawing: figures.Drawing) -> Blocks:
    yield drawing.cause_chart(links=False)
    tables = figures.spells_table(drawing.answer), figures.balancing_table(drawing.answer)
    yield from filter(None, tables)


def _differences(drawing: figures.Drawing, differences: Differences) -> Blocks:
    yield Bullets(differences.sentences)
    if differences.contrasts:
        yield differences.table
    if chart := drawing.differences_chart(differences):
        yield chart


def _certainty(answer: Answer) -> Blocks:
    for heading, items in ("Known", wording.known(answer)), ("Inferred", wording.inferred(answer)):
        if items:
            yield Heading(heading)
            yield Bullets(items)
    if step := wording.next_step(answer):
        yield Heading("What further data would settle")
        yield f"{step.title}. {step.why}"


def _method(answer: Answer) -> Blocks:
    if answer.balancing:
        yield _BALANCING_METHOD
    elif answer.day.market.name == "sem":
        yield from _UPLIFT_METHOD[: 2 if answer.attribution else 1]
    sources = [row.source for row in answer.day.rows.values()]
    sources += [msq.source for msq in answer.day.msq_days]
    facts = [("Files", "; ".join(dict.fromkeys(filter(None, sources))) or "Not recorded")]
    yield Facts([*facts, ("Report made", formats.moment(timezone.now()))])
