"""Warnings of one kind as one warning, with a count and examples."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field, replace

from scheduler.errors import Problem

_MOST_EXAMPLES = 4
_MOST_KINDS = 500
_MONTHS = "Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec"
# What differs between warnings of one kind: quoted text, numbers, dates and times.
_PARTICULAR = re.compile(
    rf"(?<!\w)'[^']*'|\"[^\"]*\"|-?\b\d+(?:(?:[-.,:/T ]| (?:{_MONTHS})[a-z]* )\d+)*(?:e[-+]\d+)?"
)


@dataclass
class _Kind:
    first: Problem
    examples: list[Problem] = field(default_factory=list)
    count: int = 1

    def warning(self) -> Problem:
        if self.count == 1:
            return self.first
        examples = "; ".join(filter(None, map(self._difference, self.examples)))
        others = "The other" if self.count == 2 else "The others"
        lead = others if self.count <= _MOST_EXAMPLES + 1 else "Among them"
        more = f"There are {self.count:,} of this kind. {lead}: {examples}." if examples else ""
        return replace(self.first, message=f"{self.first.message} {more}".strip())

    def _difference(self, other: Problem) -> str:
        first = self.first
        place = [other.file or ""] if other.file != first.file else []
        for name in "table", "column", "unit" if other.unit else "row":
            if (value := getattr(other, name)) not in (None, getattr(first, name)):
                place.append(f"{name} {value}")
        pairs = zip(*(_PARTICULAR.findall(p.message) for p in (first, other)), strict=False)
        values = ", ".join(value for before, value in pairs if value != before)
        where = ", ".join(place)
        return f"{where} ({values})" if where and values else where or values


class Warnings:
    """Takes warnings one at a time, and keeps only what it will show."""

    def __init__(self) -> None:
        self._kinds: dict[tuple[str, str | None], _Kind] = {}
        self._unlisted = 0

    def add(self, problem: Problem) -> None:
        key = _PARTICULAR.sub("#", problem.message), problem.fix
        if (kind := self._kinds.get(key)) is None:
            if len(self._kinds) < _MOST_KINDS:
                self._kinds[key] = _Kind(problem)
            else:
                self._unlisted += 1
        elif problem != kind.first and problem not in kind.examples:
            kind.count += 1
            if len(kind.examples) < _MOST_EXAMPLES:
                kind.examples.append(problem)

    def grouped(self) -> list[Problem]:
        rest = [Problem(f"{self._unlisted:,} more warnings are not listed.")]
        return [kind.warning() for kind in self._kinds.values()] + rest * bool(self._unlisted)


def grouped(problems: Iterable[Problem]) -> list[Problem]:
    warnings = Warnings()
    for problem in problems:
        warnings.add(problem)
    return warnings.grouped()
