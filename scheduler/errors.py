"""What the engine raises."""

import errno
from collections.abc import Iterable
from dataclasses import dataclass

# Each system words these in its own way, and Windows in its user's language.
_SYSTEM_FAULTS = {
    errno.ENOENT: "No such file or directory",
    errno.EACCES: "Permission denied",
    errno.EEXIST: "A file of that name is in the way",
    errno.EISDIR: "It is a folder",
    errno.ENOTDIR: "Part of its path is not a folder",
    errno.ENOSPC: "No space left on the disk",
    errno.EROFS: "The disk is read-only",
    errno.EADDRINUSE: "Address already in use",
    errno.EADDRNOTAVAIL: "This machine has no such address",
}


def system_fault(error: OSError) -> str:
    """Why a file or a socket could not be used, without a full stop."""
    return _SYSTEM_FAULTS.get(error.errno or 0) or (error.strerror or str(error)).rstrip(".")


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
