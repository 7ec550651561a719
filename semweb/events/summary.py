"""The browser's figures in words and tables."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

from pricing.events.kinds import GRAVITY, KINDS, PRICE_KINDS
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from semweb.events.causes import causes_of
from semweb.events.episodes import Found
from semweb.events.event import Event
from semweb.ui.tables import Column, Table

_WHAT = {
    "price_cap": "The price reached the cap of {amount}",
    "price_floor": "The price fell to the floor of {amount}",
    "high_price": "The price rose to {amount}",
    "unusual_price": "The price was unusually {way}, at {amount},",
    "high_shadow_price": "The shadow price rose to {amount}",
    "low_shadow_price": "The shadow price fell to {amount}",
    "slack": "The {slack} slack reached {amount}",
    "offer_data_alarm": "A reservoir target was out of reach by {amount}",
}


def gravest(events: Iterable[Event]) -> Event | None:
    """Real before synthetic; then of the gravest kind, the most extreme, and the latest."""
    return min(
        events,
        key=lambda e: (e.owner.synthetic, GRAVITY[e.kind], -abs(e.value), -e.start),
        default=None,
    )


def event_sentence(event: Event) -> str:
    way, slack = "low" if event.is_low else "high", label(event.slack).lower()
    what = _WHAT[event.kind].format(amount=event.amount, slack=slack, way=way)
    if event.passed is not None:
        beyond = "below the floor" if event.is_low else "above the cap"
        limit = formats.price(event.passed, event.currency)
        what = f"The price was {event.amount}, {beyond} of {limit},"
    when = f"{formats.clock(event.peak_time)} on {formats.calendar_date(event.peak_time)}"
    if event.run is None:
        return f"{what} at {when}, in the series {event.source}."
    day = "a synthetic day" if event.run.synthetic else event.run.day_name
    return f"{what} at {when}, in our {event.source} of {day}."


def overview_sentence(found: Found) -> str:
    if not (days := found.trading_days):
        return "No prices or runs match these filters."
    first, last = formats.calendar_date(min(days)), formats.calendar_date(max(days))
    span = f"on {first}" if first == last else f"from {first} to {last}"
    if not found.episodes:
        return f"No events in {counted(len(days), 'trading day')} {span}."
    event_days = len({event.trading_day for event in found.episodes})
    return (
        f"{counted(len(found.episodes), 'event')} on {event_days:,} of "
        f"{counted(len(days), 'trading day')} {span}."
    )


def kind_tiles(events: Sequence[Event], has_runs: bool = True) -> list[dict[str, str]]:
    counts = Counter((kind, event.is_published) for event in events for kind in event.kinds)
    tiles = []
    for kind in KINDS:
        published, ours = counts[kind, True], counts[kind, False]
        note = f"{published:,} published, {ours:,} ours" if kind in PRICE_KINDS else "in our runs"
        note = note if has_runs else ""
        if ours or kind in PRICE_KINDS or (kind == "slack" and has_runs):
            tiles.append({"kind": kind, "count": f"{published + ours:,}", "note": note})
    return tiles


def counts(events: Iterable[Event]) -> Counter[tuple[str, str, str]]:
    """By month, kind and solver. Published prices have no solver."""
    tally = Counter(
        (event.trading_day.isoformat()[:7], event.kind, _maker(event)) for event in events
    )
    return Counter(dict(sorted(tally.items())))


def _maker(event: Event) -> str:
    return event.run.solver if event.run else "" if event.is_published else "recomputed"


def kind_by_solver(tally: Counter[tuple[str, str, str]]) -> Table:
    cells: Counter[tuple[str, str]] = Counter()
    for (_, kind, solver), count in tally.items():
        cells[kind, solver] += count
    solvers = sorted({solver for _, solver in cells})
    names = {"": "Published prices", "published": "Published schedule"}
    columns = [Column(names.get(solver) or label(solver), decimals=0) for solver in solvers]
    rows = [
        [label(kind), *(cells[kind, solver] for solver in solvers)]
        for kind in KINDS
        if any(cells[kind, solver] for solver in solvers)
    ]
    return Table("Events by kind and solver", [Column("Kind"), *columns], rows)


def event_cells(event: Event) -> dict[str, Any]:
    """An event as the API and the export give it."""
    run = event.run
    return {
        "trading_day": event.trading_day,
        "start_time": event.start_time,
        "end_time": event.end_time,
        "periods": event.periods,
        "kind": event.kind,
        "slack": event.slack or None,
        "value": event.value,
        "unit": event.unit,
        "peak_time": event.peak_time,
        "origin": "run" if run else "published" if event.is_published else "recomputed",
        "series": event.series.name if event.series else None,
        "run": run.id if run else None,
        "day": run.day_name if run else None,
        "run_type": event.owner.run_type or None,
        "solver": run.solver if run else None,
        "verdict": (run.verdict or None) if run else None,
        "conflict": event.conflict,
        "synthetic": event.owner.synthetic,
        "cause": event.cause or None,
        "series_label": event.series.label if event.series else None,
    }


def events_table(events: Sequence[Event]) -> Table:
    pairs = zip(events, causes_of(events), strict=True)
    rows = [event_cells(event) | {"causes": ", ".join(causes)} for event, causes in pairs]
    columns = [Column(label(name)) for name in (rows[0] if rows else ["trading_day"])]
    return Table("Events", columns, (list(cells.values()) for cells in rows))
