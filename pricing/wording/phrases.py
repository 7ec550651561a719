"""Pieces of the sentences that pages lead with."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby

from pricing.wording import formats
from scheduler.day import Day


def listed(items: Sequence[str]) -> str:
    """Such as: a, b and c."""
    return " and ".join(filter(None, (", ".join(items[:-1]), *items[-1:])))


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def time_of(day: Day, period: int) -> str:
    """When a period starts. In the overlap, where clock times recur, it says so."""
    later = " in the overlap" if period > day.trading_periods else ""
    return formats.clock(day.period_start(period)) + later


def spans(day: Day, periods: Iterable[int]) -> list[str]:
    """Each unbroken stretch of the periods, as "17:00 to 18:30"."""
    texts = []
    for _, items in groupby(enumerate(sorted(set(periods))), lambda item: item[1] - item[0]):
        stretch = [period for _, period in items]
        start, end = (formats.clock(day.period_start(p)) for p in (stretch[0], stretch[-1] + 1))
        later = " in the overlap" if stretch[0] > day.trading_periods else ""
        # "06:00 to 12:00" could be six hours or the whole horizon.
        later = later or " the next day" * (len(stretch) * day.period_hours >= 20)
        texts.append(f"{start} to {end}{later}")
    return texts


def during(day: Day, periods: Sequence[int], most_stretches: int = 3) -> str:
    """Such as "from 17:00 to 18:30", or a count where there are many stretches."""
    stretches = spans(day, periods)
    if len(stretches) > most_stretches:
        return f"in {len(set(periods)):,} periods (the first at {time_of(day, min(periods))})"
    return listed([f"from {stretch}" for stretch in stretches])


def named(names: Sequence[str], plural: str, most: int = 3) -> str:
    """Such as "A, B and C", or "7 units" where there are more."""
    return listed(names) if len(names) <= most else f"{len(names):,} {plural}"


def holding(notes: Mapping[str, object]) -> tuple[str, ...]:
    """The notes whose condition holds."""
    return tuple(note for note, holds in notes.items() if holds)
