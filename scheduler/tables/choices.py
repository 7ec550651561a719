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
    # For one of several columns that have such choices: its name, and its own word for each topic.
    subject: str = ""
    topics: Mapping[str, str] = field(default_factory=dict)

    @cached_property
    def _suffix(self) -> str:
        return choice_key([*self.table.signature, *filter(None, [self.kind])], "")

    def _key(self, topic: str) -> str:
        return self.topics.get(topic, topic) + self._suffix

    def get(self, topic: str, allowed: Collection[str] = ()) -> str:
        """Empty where the user has not chosen."""
        value = self.given.get(topic) or self.report.chosen(self._key(topic)) or ""
        if value and allowed and value not in allowed:
            message = f"{shown(value)} is no choice for {shown(self.topics.get(topic, topic))}."
            options = allowed if isinstance(allowed, Mapping) else {v: v for v in allowed}
            raise self.ask(topic, topic, message, f"Use one of: {listed(allowed, 20)}.", options)
        return value

    def how(self, topic: str, value: str, flag: str = "") -> str:
        """How a command makes this choice."""
        if topic in self.topics:
            return f'--choose "{self.topics[topic]}={value}"'
        return flag or f"--choose {topic}={value}"

    def say(
        self,
        topic: str,
        label: str,
        sentence: str,
        value: str,
        options: Mapping[str, str] | None = None,
    ) -> None:
        """Without options, it is a fact that no choice can change."""
        if self.subject and sentence:
            sentence = f"Under {self.subject}, {sentence[0].lower()}{sentence[1:]}"
        self.report.understand(self._decision(topic, label, sentence, value, options or {}))

    def ask(
        self,
        topic: str,
        label: str,
        message: str,
        fix: str,
        options: Mapping[str, str],
        row: int | None = None,
        column: str | None = None,
    ) -> InputError:
        decision = self._decision(topic, label, message, "", options)
        return self.report.question(decision, self.table.problem(message, row, column, fix))

    def _decision(
        self, topic: str, label: str, sentence: str, value: str, options: Mapping[str, str]
    ) -> Decision:
        key = self._key(topic) if options or not value else ""
        label = f"{self.subject}: {label.lower()}" if self.subject else label
        return Decision(key, label, sentence, value, tuple(options.items()), self.table.file)

    def warn(
        self, message: str, column: str | None, fix: str | None = None, row: int | None = None
    ) -> None:
        self.report.warn(self.table.problem(message, row, column, fix))

    def quiet(self) -> "Choices":
        """For a column that is only consulted."""
        return replace(self, report=Report(choices=self.report.choices))
