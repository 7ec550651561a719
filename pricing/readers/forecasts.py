"""Forecasts of load and wind: what a file's name says of them, and which publication counts."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cache
from pathlib import PurePosixPath

from pricing.published.roles import ROLES, Role
from pricing.published.series import PricePoint, PriceSeries
from scheduler.day.clock import IRISH_TIME
from scheduler.errors import Problem
from scheduler.tables import Decision, Report, Table
from scheduler.tables.vocabulary import words

GATE_CLOSURE = time(11)  # Of the day-ahead auction: Irish time, on the day before.
FORECAST_OF: dict[Role | None, Role] = {"load": "load_forecast", "wind": "wind_forecast"}
FORECAST_ROLES = frozenset(FORECAST_OF.values())
_KINDS: dict[Role, str] = {"load": "(?:load|demand)", "wind": "wind(?!ow)"}
_FORECAST = r"(?:forecasts?|fca?st)"


def role_in_name(table: Table) -> tuple[Role | None, bool]:
    """What its sheet or file is named for, and whether the name says that and nothing else."""
    for name in table.name or "", PurePosixPath(table.file or "").stem:
        text = " ".join(re.sub(r"\d+", " ", words(name)).split())
        kinds = [kind for kind, sign in _KINDS.items() if re.search(rf"\b{sign}", text)]
        if len(kinds) == 1:
            sign, is_forecast = _KINDS[kinds[0]], re.search(_FORECAST, text)
            plain = rf"^{sign}$|{sign}( \w+)? ?{_FORECAST}|{_FORECAST}( of)? ?{sign}"
            return FORECAST_OF[kinds[0]] if is_forecast else kinds[0], bool(re.search(plain, text))
    return None, False


@cache
def auction_closes(trading_day: date) -> float:
    """In seconds since 1970."""
    return datetime.combine(trading_day - timedelta(days=1), GATE_CLOSURE, IRISH_TIME).timestamp()


def as_at_the_auction(parts: Sequence[PriceSeries], report: Report) -> PriceSeries:
    """One value for each time: the last published before its auction, or else the first after."""
    from pricing.published.points import tidied  # Late, since it needs NumPy.

    best: dict[datetime, tuple[tuple[bool, float], int, list[PricePoint]]] = {}
    for part in parts:
        for point, published in zip(part.points, part.published, strict=True):
            before = auction_closes(point.trading_day) - published
            rank = before < 0, abs(before)
            held = best.get(point.start_time)
            if held is None or rank < held[0]:
                best[point.start_time] = rank, published, [point]
            elif rank == held[0]:
                held[2].append(point)
    points = tidied(point for *_, same in best.values() for point in same)
    series = replace(
        parts[0],
        points=points,
        missing=sum(part.missing for part in parts),
        published=tuple(best[point.start_time][1] for point in points),
    )
    passed_over = sum(len(part.points) for part in parts) - sum(len(b[2]) for b in best.values())
    if passed_over:
        message = (
            "Each period takes the last forecast that was published before its day-ahead auction. "
            f"Values of other publications, which are left out: {passed_over:,}."
        )
        report.warn(Problem(message, column=series.label))
    if late := sum(is_late for (is_late, _), *_ in best.values()):
        sentence = (
            f"{ROLES[series.role]}: for {late:,} periods the earliest one given was published "
            "after their day-ahead auction closed, at 11:00 Irish time on the day before."
        )
        report.understand(Decision("", "Publication", sentence, "late"))
    return series
