"""Collects what a reader finds, so that the user hears of everything at once."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from difflib import get_close_matches
from typing import Self

from scheduler.errors import InputError, Problem
from scheduler.tables.decisions import Decision, topic_of
from scheduler.tables.warning_groups import Warnings

Warn = Callable[[Problem], object]
Understood = Callable[[Decision], object]

# Nobody reads further, and a wrong file can have millions.
MOST_PROBLEMS = 500


class Report:
    """The errors, warnings and decisions of one read, and the user's choices for it.

    In a `with` block, warnings wait for its end and are then given one for each kind.
    `understood` is then called with each decision.
    """

    def __init__(
        self,
        warn: Warn | None = None,
        choices: Mapping[str, str] | None = None,
        understood: Understood | None = None,
    ) -> None:
        self.errors: list[Problem] = []
        self.error_count = 0
        self.choices = choices or {}
        self.questions: set[Problem] = set()  # The errors that a choice would mend.
        self._decisions: dict[tuple[str, str], Decision] = {}
        self._warn, self._understood = warn, understood
        self._waiting: Warnings | None = None

    def __enter__(self) -> Self:
        self._waiting = Warnings()
        return self

    def __exit__(self, *_: object) -> None:
        waiting, self._waiting = self._waiting, None
        for warning in waiting.grouped() if waiting else ():
            self.warn(warning)
        if self._understood:
            for decision in self.understood:
                self._understood(decision)

    def apart(self, warn: Warn | None = None) -> "Report":
        """A report with errors of its own, so that one file's faults do not stop another."""
        report = Report(warn or self.warn, self.choices)
        report.questions, report._decisions = self.questions, self._decisions
        return report

    @property
    def understood(self) -> list[Decision]:
        return list(self._decisions.values())

    def understand(self, decision: Decision) -> None:
        """Many files with one header make one decision."""
        if len(self._decisions) < MOST_PROBLEMS or not decision.value:
            self._decisions.setdefault((decision.key, decision.sentence), decision)

    def chosen(self, key: str) -> str | None:
        """The user's choice for every table, or else for those with this header."""
        return self.choices.get(topic_of(key)) or self.choices.get(key) or None

    def question(self, decision: Decision, problem: Problem) -> InputError:
        """The error to raise where only the user can decide."""
        self.understand(decision)
        self.questions.add(problem)
        return InputError([problem])

    @property
    def is_full(self) -> bool:
        return self.error_count >= MOST_PROBLEMS

    def error(self, problem: Problem) -> None:
        if not self.is_full:
            self.errors.append(problem)
        self.error_count += 1

    def warn(self, problem: Problem) -> None:
        if self._waiting:
            self._waiting.add(problem)
        elif self._warn:
            self._warn(problem)

    @contextmanager
    def collecting(self) -> Iterator[None]:
        """Note an InputError raised in the block, and carry on after it."""
        try:
            yield
        except InputError as error:
            noted = set(map(id, self.errors))  # The block may have called `raise_errors`.
            for problem in error.problems:
                if id(problem) not in noted:
                    self.error(problem)

    def raise_errors(self) -> None:
        if unlisted := self.error_count - len(self.errors):
            raise InputError([*self.errors, Problem(f"{unlisted:,} more problems are not listed.")])
        if self.errors:
            raise InputError(self.errors)


def refusal(file: str | None, message: str, fix: str | None = None) -> InputError:
    """The error for a file that cannot be read at all."""
    return InputError([Problem(message, file=file, fix=fix)])


def shown(value: object) -> str:
    """A cell as a message quotes it: short, and with nothing that a terminal would act on."""
    if isinstance(value, list | dict):
        return "A list" if isinstance(value, list) else "An object"
    if isinstance(value, int) and abs(value) > 10**40:
        return "A number of over 40 digits"
    text = str(value)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def printable(text: str) -> str:
    """A name from outside, such as a file's, made safe to print and to store."""
    if (text := text[:250]).isprintable():
        return text
    return "".join(char if char.isprintable() else "?" for char in text)


def suggestion(word: str, choices: Iterable[str]) -> str | None:
    """A question that offers the nearest choice, if any is near."""
    by_folded = {choice.casefold(): choice for choice in choices}
    near = get_close_matches(word.casefold()[:200], by_folded, n=1, cutoff=0.72)
    return f"Did you mean {by_folded[near[0]]!r}?" if near else None


def listed(values: Iterable[object], most: int = 8) -> str:
    """The first few values, and how many follow."""
    items = list(values)
    text = ", ".join(map(str, items[:most]))
    return f"{text} and {len(items) - most:,} more" if len(items) > most else text
