"""All the events and episodes that a selection covers, with each spike counted once."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from itertools import chain
from zoneinfo import ZoneInfo

from pricing.events.episodes import episodes_of
from pricing.events.kinds import GRAVITY, PRICE_KINDS
from pricing.published.roles import AUCTION_ROLES, plain_detail
from scheduler.day.clock import IRISH_TIME
from semweb.events.causes import causes_of
from semweb.events.detection import published_events, run_events
from semweb.events.event import Event
from semweb.events.selection import (
    Published,
    RunRow,
    Selection,
    main_prices,
    published_prices,
    run_rows,
    selected_runs,
)
from semweb.prices.models import Series
from semweb.rulesets.models import high_price_by_day


@dataclass
class Found:
    """All that a selection covers, read in a fixed number of queries."""

    selection: Selection

    def narrowed(self, selection: Selection) -> "Found":
        """The same search with another kind, cause, order or drawing, which reads nothing again."""
        other = Found(selection)
        shared = "published", "runs", "trading_days", "latest_runs", "_groups"
        vars(other).update({name: getattr(self, name) for name in shared})
        return other

    @cached_property
    def published(self) -> list[Published]:
        return published_prices(self.selection)

    @cached_property
    def drawn(self) -> list[Published]:
        return self.published if self.selection.draw == "all" else main_prices(self.published)

    @cached_property
    def runs(self) -> list[RunRow]:
        return run_rows(selected_runs(self.selection))

    @cached_property
    def trading_days(self) -> set[date]:
        published = {day for prices in self.published for day in prices.days}
        return published | {run.trading_day for run in self.runs}

    @cached_property
    def latest_runs(self) -> list[RunRow]:
        """One for each stored day, in order of date."""
        latest = {run.day_id: run for run in self.runs}
        return sorted(latest.values(), key=lambda run: run.trading_day)

    @cached_property
    def clock(self) -> ZoneInfo:
        """On which a chart of several prices is drawn: theirs if they share one."""
        clocks = {prices.series.clock for prices in self.drawn}
        clocks |= {run.market.clock for run in self.runs}
        return clocks.pop() if len(clocks) == 1 else IRISH_TIME

    @cached_property
    def events(self) -> list[Event]:
        """Consecutive periods of one kind, within a trading day."""
        return self._chosen(chain.from_iterable(map(_without_repeats, self._groups)))

    @cached_property
    def episodes(self) -> list[Event]:
        """Consecutive periods, whatever their kinds. Each takes the peak of its gravest event."""
        return self._chosen(map(_joined, self._groups))

    @cached_property
    def _groups(self) -> list[list[Event]]:
        """The events of each episode. Slack, and a run's shadow price, stand alone."""
        selection, high_price_on = self.selection, high_price_by_day()
        events = [e for p in self.published for e in published_events(p, selection, high_price_on)]
        events += run_events(selected_runs(selection), self.runs, selection)
        if not selection.kind.endswith("shadow_price"):
            events = _without_shadows(events, self.published)
        subjects = {prices.series: _subject(prices.series) for prices in self.published}
        alike: dict[object, list[Event]] = defaultdict(list)
        for event in events:
            if event.kind in PRICE_KINDS:
                alike[
                    subjects[event.series] if event.series else event.owner.id, event.is_low
                ].append(event)
        groups = [[event] for event in events if event.kind not in PRICE_KINDS]
        return groups + [group for same in alike.values() for group in episodes_of(same)]

    def _chosen(self, events: Iterable[Event]) -> list[Event]:
        kind, cause, order = self.selection.kind, self.selection.cause, self.selection.order
        chosen = [e for e in events if kind in ("", *e.kinds)]
        if cause:
            chosen = [e for e, its in zip(chosen, causes_of(chosen), strict=True) if cause in its]
        direction = 1 if order == "oldest" else -1
        chosen.sort(key=lambda event: (direction * event.start, GRAVITY[event.kind]))
        if order == "highest":
            chosen.sort(key=lambda event: (event.kind not in PRICE_KINDS, -event.value))
        elif order == "longest":
            chosen.sort(key=lambda event: event.start - event.end)
        return chosen


def _subject(series: Series) -> tuple[object, ...]:
    """The same for every series that gives one market's price, however often and whoever's."""
    if series.role in ("imbalance_price", "settlement_price"):
        return "imbalance", series.area, series.synthetic
    if series.role in AUCTION_ROLES and not series.area:
        return series.role, plain_detail(series.role, series.detail), series.synthetic
    return (series.pk,)


def _precedence(event: Event) -> tuple[float, ...]:
    """The gravest kind first, then the shortest periods, then what was published."""
    own = event.series is not None and event.series.is_ours
    return GRAVITY[event.kind], event.owner.period_minutes, own, event.owner.id


def _without_repeats(episode: list[Event]) -> list[Event]:
    """Leave out an event that another series of the same price has told already."""
    if len({event.owner.id for event in episode}) == 1:
        return episode
    kept: list[Event] = []
    for event in sorted(episode, key=_precedence):
        told = (e for e in kept if e.start < event.end and event.start < e.end)
        if all(other.owner.id == event.owner.id for other in told):
            kept.append(event)
    return kept


def _joined(episode: list[Event]) -> Event:
    if len(events := _without_repeats(episode)) == 1:
        return events[0]
    lead = min(events, key=lambda e: (_precedence(e), e.value if e.is_low else -e.value))
    own = [event for event in events if event.owner.id == lead.owner.id]
    # That a high price is unusual too goes without saying.
    kinds = {event.kind for event in events} - {"unusual_price"} or {lead.kind}
    return lead._replace(
        start=min(event.start for event in own),
        end=max(event.end for event in own),
        conflict=any(event.conflict for event in own),
        joined=tuple(sorted(kinds, key=GRAVITY.__getitem__)),
    )


def _without_shadows(events: list[Event], published: list[Published]) -> list[Event]:
    """Leave out a shadow price's event that lies within an episode of its own SMP."""
    shadows = {prices.series: prices.shadow.series for prices in published if prices.shadow}
    smp: dict[object, list[Event]] = defaultdict(list)
    for event in events:
        if event.series in shadows:
            smp[shadows[event.series], event.trading_day, event.is_low].append(event)
        elif event.run and event.kind in PRICE_KINDS:
            smp[event.run.id, event.trading_day, event.is_low].append(event)

    def is_within(event: Event) -> bool:
        if event.run and not event.kind.endswith("shadow_price"):
            return False
        others = smp.get((event.series or event.owner.id, event.trading_day, event.is_low), [])
        # An event that the rules name does not hide behind a price that is only unusual.
        others = [e for e in others if e.kind != "unusual_price" or e.kind == event.kind]
        return any(
            episode[0].start <= event.start and event.end <= max(e.end for e in episode)
            for episode in episodes_of(others)
        )

    return [event for event in events if not is_within(event)]
