"""What loaders are given, and what they give back."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from typing import Any, ClassVar

from scheduler.errors import Problem
from scheduler.files.reading import may_hold_tables
from scheduler.tables import Report, Sheet, Source, read_sheets
from scheduler.tables.warning_groups import Warnings
from semweb.accounts.models import User
from semweb.days.models import StoredDay


@dataclass(frozen=True)
class Answers:
    """What the files cannot say for themselves."""

    name: str = ""  # Of the one day in the files. Default: its file's.
    trading_day: date | None = None  # Of a pglib-uc instance with none in its name.
    day: StoredDay | None = None  # To which some tables apply.
    replace_tables: bool = False
    queue_runs: bool = False
    columns: tuple[str, ...] = ()
    market: str = ""
    timezone: str = ""
    replace_prices: bool = False
    choices: Mapping[str, str] = field(default_factory=dict)  # By the key of each `Decision`.


@dataclass(frozen=True)
class Outcome:
    title: str
    message: str
    url: str
    changed: bool


class Item(ABC):
    """One thing that the files hold, understood but not yet stored."""

    kind: ClassVar[str]
    template: ClassVar[str] = ""  # Shown in the preview, with this as `item`.
    sources: Sequence[Source] = ()  # The files that it was read from.

    @property
    @abstractmethod
    def title(self) -> str: ...

    @property
    def heading(self) -> str:
        """What pages call it."""
        return self.title

    @property
    @abstractmethod
    def summary(self) -> str:
        """A sentence or two on what it is and what storing it would change."""

    def prepare(self) -> None:  # noqa: B027
        """Do the slow part of storing, without writing. A second call brings it up to date."""

    @abstractmethod
    def store(self, user: User | None) -> Outcome:
        """Called within the transaction that stores every item or none."""

    def details(self) -> dict[str, Any]:
        """For the API's preview."""
        return {}

    @property
    def basis(self) -> str:
        """Changes whenever the stored data that the preview compared it with does."""
        return ""


@dataclass
class File:
    source: Source
    report: Report
    among_others: bool  # Found in a folder or zip, where strays are to be expected.
    claimed: bool = False  # Each loader that uses the file sets this. Several may.

    @cached_property
    def sheets(self) -> list[Sheet]:
        """Those of a CSV file or workbook, read once for all loaders. Other files have none."""
        is_table = self.source.format in ("text", "workbook")
        if not is_table or (self.among_others and not may_hold_tables(self.source)):
            return []
        with self.report.collecting():
            return read_sheets(self.source, self.report)
        self.claimed = True  # It has its error.
        return []


@dataclass
class Reading:
    """Files on their way through the loaders."""

    answers: Answers
    remembered: Mapping[str, str] = field(default_factory=dict)
    files: list[File] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    questions: list[Problem] = field(default_factory=list)  # Errors that an answer would mend.
    asked: set[str] = field(default_factory=set)  # The answers that matter to these files.
    column_choices: list[str] = field(default_factory=list)
    _warnings: Warnings = field(default_factory=Warnings)

    def add(self, item: Item, files: Iterable[File]) -> None:
        item.sources = [file.source for file in files]
        self.items.append(item)

    @cached_property
    def report(self) -> Report:
        return Report(self._warnings.add, {**self.remembered, **self.answers.choices})

    @property
    def warnings(self) -> list[Problem]:
        return self._warnings.grouped()

    @property
    def faults(self) -> list[Problem]:
        """The errors that only a mended file would clear."""
        return [error for error in self.report.errors if error not in self.report.questions]

    @property
    def open_questions(self) -> list[Problem]:
        asked = (error for error in self.report.errors if error in self.report.questions)
        return [*self.questions, *dict.fromkeys(asked)]

    @property
    def is_ready(self) -> bool:
        return not self.report.errors and not self.questions
