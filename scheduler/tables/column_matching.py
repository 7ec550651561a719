"""Which of a table's columns is which. One that may change the result is never just dropped."""

from collections import defaultdict
from dataclasses import dataclass, field

from scheduler.errors import InputError, Problem
from scheduler.tables.cells import cell_type, could_be
from scheduler.tables.decisions import Decision, choice_key
from scheduler.tables.problems import Report, listed, printable, shown, suggestion
from scheduler.tables.table import Table
from scheduler.tables.vocabulary import (
    Fit,
    RowType,
    columns_near,
    meaning_of,
    measure_of,
    required_columns,
)

IGNORE = "ignore"
_CHOSEN = max(Fit) + 1


def match_columns(table: Table, row_type: RowType, report: Report) -> dict[str, int]:
    """Where each column is. Warns of extra ones; raises for missing, repeated and doubtful ones.

    A row type's `DESCRIPTIVE` columns change no result, so a header near one raises nothing.
    """
    return _Matching(table, row_type, report).match()


@dataclass
class _Matching:
    table: Table
    row_type: RowType
    report: Report
    found: dict[str, int] = field(default_factory=dict)
    errors: list[Problem] = field(default_factory=list)

    def match(self) -> dict[str, int]:
        table = self.table
        claims: dict[str, list[tuple[int, int]]] = defaultdict(list)
        fits: dict[int, int] = {}
        for index, header in enumerate(table.headers):
            names, fits[index] = self._claim(index) if header else ((), Fit.NONE)
            for name in names:
                claims[name].append((index, fits[index]))
        for name, rivals in claims.items():
            self._settle(name, sorted(rivals, key=lambda rival: -rival[1]))
        claimed = {index for rivals in claims.values() for index, _ in rivals}
        near: set[str] = set()
        for index, header in enumerate(table.headers):
            if names := tuple(name for name, place in self.found.items() if place == index):
                if fits[index] not in (Fit.CONVERTED, Fit.EXACT):
                    sentence = f"{shown(header)} is read as {' and '.join(names)}."
                    self.report.understand(self._decision(index, sentence, "+".join(names)))
            elif fits[index] == _CHOSEN:
                self.report.understand(
                    self._decision(index, f"{shown(header)} is left out.", IGNORE)
                )
            elif index not in claimed:
                near.update(self._unknown(index))
        for name in required_columns(self.row_type):
            if name not in self.found and name not in near:
                headers = listed(shown(header) for header in table.headers if header) or "none"
                fix = f"Add it. The headers are: {headers}."
                self.errors.append(table.problem("A required column is missing.", None, name, fix))
        if self.errors:
            raise InputError(self.errors)
        return self.found

    def _key(self, index: int) -> str:
        return choice_key(self.table.signature, f"column {self.table.headers[index]}")

    def _claim(self, index: int) -> tuple[tuple[str, ...], int]:
        if self.report.choices and (chosen := self.report.chosen(self._key(index))):
            names = () if chosen == IGNORE else tuple(chosen.split("+"))
            if set(names) <= set(self.row_type.model_fields):
                return names, _CHOSEN
        meaning = meaning_of(self.table.headers[index], self.row_type)
        if meaning is None or (
            meaning.fit <= Fit.LOOSE and not self._suits(index, meaning.names[0])
        ):
            return (), Fit.NONE
        return meaning.names, meaning.fit

    def _suits(self, index: int, name: str) -> bool:
        kind = cell_type(self.row_type.model_fields[name].annotation)
        return any(could_be(cell, kind) for cell in self.table.cells(index))

    def _settle(self, name: str, rivals: list[tuple[int, int]]) -> None:
        """The best header wins, unless another is as good or fills cells that it leaves empty."""
        table, (best, best_fit) = self.table, rivals[0]
        self.found[name] = best
        for index, fit in rivals[1:]:
            cells, header = table.cells(index), table.headers[index]
            pairs = list(zip(table.cells(best), cells, strict=True))
            if header == table.headers[best] and all(used == other for used, other in pairs):
                continue
            if fit == best_fit or any(used is None and other is not None for used, other in pairs):
                message = f"{shown(table.headers[best])} and {shown(header)} are the same column."
                self.report.understand(self._decision(best, "", name))
                self._ask(index, message, "Remove one.", name)
            else:
                message = f"Ignored, as {shown(table.headers[best])} gives this."
                self.report.warn(table.problem(message, None, printable(header)))
                self.report.understand(self._decision(index, "", IGNORE, name))

    def _unknown(self, index: int) -> list[str]:
        """Tell of a header with no meaning, and return the columns that it was asked about."""
        table, header = self.table, self.table.headers[index]
        if not header:
            if any(cell is not None for cell in table.cells(index)):
                self.report.warn(table.problem(f"Column {index + 1} has no header and is ignored."))
            return []
        descriptive = getattr(self.row_type, "DESCRIPTIVE", ())
        free = [name for name in self._unused if name not in descriptive]
        near = columns_near(header, self.row_type, free)
        if not any(map(measure_of, self.found)):  # Without this one, the table may say nothing.
            near = near or [name for name in free if measure_of(name) and self._are_keys_only]
        if near := [name for name in near if self._suits(index, name)]:
            message = f"{shown(header)} is no known column, but may be meant as {near[0]}."
            fix = (
                f"Rename {shown(header)}, or say what it is: "
                + f'--choose "column {header}={near[0]}" (or =ignore).'
            )
            self._ask(index, message, fix, *near)
        else:
            hint = suggestion(header.replace(" ", "_"), self._unused)
            self.report.warn(
                table.problem("Unknown column, ignored.", None, printable(header), hint)
            )
            self.report.understand(self._decision(index, "", IGNORE))
        return near

    @property
    def _unused(self) -> list[str]:
        return [name for name in self.row_type.model_fields if name not in self.found]

    @property
    def _are_keys_only(self) -> bool:
        return "period" in self.found and set(self.found) <= {"unit", "interconnector", "period"}

    def _ask(self, index: int, message: str, fix: str, *likely: str) -> None:
        problem = self.table.problem(message, None, printable(self.table.headers[index]), fix)
        self.errors += self.report.question(
            self._decision(index, message, "", *likely), problem
        ).problems

    def _decision(self, index: int, sentence: str, value: str, *likely: str) -> Decision:
        table = self.table
        names = dict.fromkeys(filter(None, (value, *likely, IGNORE, *self._unused)))
        options = tuple(
            (name, "Leave it out" if name == IGNORE else name.replace("+", " and "))
            for name in names
        )
        label = f"Column {table.headers[index]}" + (f" in {table.name}" if table.name else "")
        return Decision(self._key(index), label, sentence, value, options, table.file)
