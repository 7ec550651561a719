"""Each choice of ours that went into a day, with the units that it applied to."""

from collections import defaultdict

from scheduler.tables.problems import listed


class Assumptions:
    def __init__(self) -> None:
        self._units: dict[str, list[str]] = defaultdict(list)

    def add(self, sentence: str, *units: str) -> None:
        self._units[sentence] += units

    def __str__(self) -> str:
        """As a cell of the day's row holds them."""
        return " | ".join(
            f"{sentence} ({listed(sorted(set(units)), 6)})." if units else f"{sentence}."
            for sentence, units in self._units.items()
        )
