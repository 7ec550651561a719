"""Each choice of ours that went into a day, with the units that it applied to."""

from collections import defaultdict
from dataclasses import replace

from scheduler.errors import Problem
from scheduler.tables.problems import Report, listed


class Assumptions:
    def __init__(self, report: Report) -> None:
        self._report = report
        self._units: dict[str, list[str]] = defaultdict(list)

    def add(self, sentence: str, *units: str) -> None:
        self._units[sentence] += units

    def warn(self, sentence: str, unit: str, why: Problem | None = None) -> None:
        """For a unit whose published data is changed or not used."""
        self.add(sentence, unit)
        message = f"{why.message} {sentence}." if why else f"{sentence}."
        self._report.warn(replace(why or Problem(""), message=message, unit=unit, fix=None))

    def __str__(self) -> str:
        """As a cell of the day's row holds them."""
        return " | ".join(
            f"{sentence} ({listed(sorted(set(units)), 6)})." if units else f"{sentence}."
            for sentence, units in self._units.items()
        )
