"""What the user chose for a table, and what its reader says that it understood."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

from scheduler.errors import InputError
from scheduler.tables.decisions import Decision, choice_key
from scheduler.tables.problems import Report, listed, shown
from scheduler.tables.table import Table


@dataclass(frozen=True)
class Choices:
    table: Table
    report: Report
    given: Mapping[str, str] = field(default_factory=dict)  # These overrule the report's.
    kind: str = ""  # What else, beside its header, a table is known by.

    @cached_property
    def _suffix(self) -> str:
        return choice_key([*self.table.signature, *filter(None, [self.kind])], "")

    def get(self, topic: str, allowed: Collection[str] = ()) -> str:
        """Empty where the user has not chosen."""
        value = self.given.get(topic) or self.report.chosen(topic + self._suffix) or ""
        if value and allowed and value not in allowed:
            message = f"{shown(value)} is no choice for {shown(topic)}."
            options = allowed if isinstance(allowed, Mapping) else {v: v for v in allowed}
            raise self.ask(topic, topic, message, f"Use one of: {listed(allowed, 20)}.", options)
        return value

    def say(
        self,
        topic: str,
        label: str,
        sentence: str,
        value: str,
        options: Mapping[str, str] | None = None,
    ) -> None:
        """Without options, it is a fact that no choice can change."""
        key = topic + self._suffix if options else ""
        pairs = tuple((options or {}).items())
        self.report.understand(Decision(key, label, sentence, value, pairs, self.table.file))

    def ask(
        self, topic: str, label: str, message: str, fix: str, options: Mapping[str, str]
    ) -> InputError:
        pairs = tuple(options.items())
        decision = Decision(topic + self._suffix, label, message, "", pairs, self.table.file)
        return self.report.question(decision, self.table.problem(message, fix=fix))

    def warn(
        self, message: str, column: str | None, fix: str | None = None, row: int | None = None
    ) -> None:
        self.report.warn(self.table.problem(message, row, column, fix))

    def quiet(self) -> "Choices":
        """For a column that is only consulted."""
        return replace(self, report=Report(choices=self.report.choices))
