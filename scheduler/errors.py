"""What the engine raises."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Problem:
    """One thing wrong with an input, or worth a warning, and where it is."""

    message: str
    file: str | None = None
    table: str | None = None
    row: int | None = None
    column: str | None = None
    unit: str | None = None
    fix: str | None = None

    def __str__(self) -> str:
        labelled = {"table": self.table, "row": self.row, "column": self.column, "unit": self.unit}
        place = [self.file] if self.file else []
        place += [f"{label} {value}" for label, value in labelled.items() if value is not None]
        text = f"{', '.join(place)}: {self.message}" if place else self.message
        return f"{text} {self.fix}" if self.fix else text


class InputError(ValueError):
    """Bad input, with every problem that was found."""

    def __init__(self, problems: str | Iterable[Problem]) -> None:
        self.problems = (Problem(problems),) if isinstance(problems, str) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))


class NoScheduleError(Exception):
    """A solve ended without a schedule. The message is the reason."""

    status = "infeasible"


class OutOfTimeError(NoScheduleError):
    """The time limit came before any schedule was found, which proves nothing about the day."""

    status = "time_limit"


class AuditError(RuntimeError):
    """A solver's schedule breaks a rule or misstates its cost. This is a fault, never a result."""
