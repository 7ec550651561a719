"""An axis of trading days that leaves out long gaps, so that prices years apart stay legible."""

from collections.abc import Iterable
from datetime import date, timedelta
from itertools import pairwise
from typing import Any

from semweb.ui import palette

LONG_GAP = timedelta(days=62)
MOST_TICKS = 8  # As many as fit on a phone.
_DAY = timedelta(days=1)
_DAY_FIRST = [
    {"dtickrange": [None, 86_399_999], "value": "%H:%M\n%-d %b %Y"},
    {"dtickrange": [86_400_000, 14 * 86_400_000], "value": "%-d %b\n%Y"},
]


class DateAxis:
    def __init__(self, trading_days: Iterable[date]) -> None:
        days = sorted(trading_days)
        gaps = [(before, after) for before, after in pairwise(days) if after - before > LONG_GAP]
        firsts = [days[0], *(after for _, after in gaps)]
        lasts = [*(before for before, _ in gaps), days[-1]]
        self.stretches = list(zip(firsts, lasts, strict=True))
        self.length_days = sum((last - first).days + 1 for first, last in self.stretches)
        self._margin = min(_DAY * (self.length_days // 70), _DAY * 14)
        # A trading day ends on the next date, and in the later market starts on the one before.
        self._breaks = [
            (f"{before + _DAY + self._margin} 12:00", f"{after - _DAY - self._margin} 18:00")
            for before, after in gaps
        ]

    def layout(self) -> dict[str, Any]:
        axis = {"type": "date", "tickformatstops": _DAY_FIRST, "tickangle": 0}
        if not self._breaks:
            return axis
        # Plotly would space its own ticks as though nothing were left out.
        ticks, by_month = self._ticks(), self.length_days > 240
        return axis | {
            "rangebreaks": [{"bounds": list(bounds)} for bounds in self._breaks],
            "tickvals": [f"{day} 12:00" for day in ticks],
            "ticktext": [
                ("" if by_month else f"{day.day} ") + day.strftime("%b\n%Y") for day in ticks
            ],
        }

    def break_lines(self) -> list[dict[str, Any]]:
        line: dict[str, Any] = {"type": "line", "yref": "paper", "y0": 0, "y1": 1}
        line["line"] = {"color": palette.MUTED, "width": 1, "dash": "2px,3px"}
        return [line | {"x0": end, "x1": end} for _, end in self._breaks]

    def _ticks(self) -> list[date]:
        """Where each stretch starts, the longest first, and then evenly within them."""
        places, place = {}, 0
        for first, last in self.stretches:
            places[first] = place
            place += (last - first + 2 * self._margin).days + 2
        room = -(-place // MOST_TICKS)
        longest_first = sorted(self.stretches, key=lambda ends: ends[0] - ends[1])
        wanted = [(first, places[first]) for first, _ in longest_first]
        wanted += [
            (first + _DAY * along, places[first] + along)
            for first, last in self.stretches
            for along in range(room, (last - first).days + 1, room)
        ]
        ticks: dict[date, int] = {}
        for day, at in wanted:
            if all(abs(at - other) >= room for other in ticks.values()):
                ticks[day] = at
        return sorted(ticks)
