"""Join rows from many files into one stack, and one value of each figure, for each period."""

from typing import Any, NamedTuple

import pandas as pd

from pricing.imbalance.stacks import MAX_ACTIONS_IN_PERIOD, PERIOD_COLUMNS, Stacks
from scheduler.errors import Problem
from scheduler.tables import Report

_IDENTITY = ["start_time", "rank", "unit", "price", "quantity_mwh", "so_flag", "non_marginal_flag"]


class Origin(NamedTuple):
    """The table that a row came from. Rows hold its index in `origin`, and their `line`."""

    file: str
    table: str | None
    publish_time: str  # ISO text, which sorts; empty for a plain table.


def join(
    actions: pd.DataFrame,
    prices: pd.DataFrame,
    settlement: pd.DataFrame,
    origins: list[Origin],
    report: Report,
) -> Stacks:
    joiner = _Joiner(origins, report)
    actions = joiner.one_row_per_action(joiner.one_stack_per_period(actions))
    figures = {name: joiner.figure(name, actions, prices) for name in PERIOD_COLUMNS}
    periods = pd.DataFrame(figures).rename_axis("start_time").reset_index()
    return Stacks.of(actions, periods, joiner.figure("settlement_price", settlement).to_dict())


class _Joiner:
    def __init__(self, origins: list[Origin], report: Report) -> None:
        self._origins, self._report = origins, report

    def one_stack_per_period(self, actions: pd.DataFrame) -> pd.DataFrame:
        """Of several stacks for a period, a repeat counts once and a later report replaces."""
        stacks = actions[["start_time", "origin"]].drop_duplicates()
        shared = stacks["start_time"][stacks["start_time"].duplicated()]
        rivals = actions[actions["start_time"].isin(shared)]
        contents = pd.util.hash_pandas_object(rivals[_IDENTITY], index=False)
        summary = (
            rivals.assign(content=contents, ranked=rivals["rank"].notna())
            .groupby(["start_time", "origin"], as_index=False)
            .agg(content=("content", "sum"), ranked=("ranked", "all"), line=("line", "first"))
        )
        kept: dict[Any, Any] = {}
        dropped = []
        for stack in sorted(_rows(summary), key=self._publish_time, reverse=True):
            first = kept.setdefault(stack.start_time, stack)
            if first is stack:
                continue
            if first.content == stack.content:
                dropped.append((stack.start_time, stack.origin))
            elif "" < self._publish_time(stack) < self._publish_time(first):
                dropped.append((stack.start_time, stack.origin))
                self._report.warn(self._problem(stack, f"is replaced by {self._file(first)}."))
            elif not (first.ranked and stack.ranked):
                fault = f"has other actions in {self._file(first)}."
                fix = "Keep one stack for the period, or rank the actions to join the two."
                self._report.error(self._problem(stack, fault, fix))
        if not dropped:
            return actions
        return actions[~pd.MultiIndex.from_frame(actions[["start_time", "origin"]]).isin(dropped)]

    def one_row_per_action(self, actions: pd.DataFrame) -> pd.DataFrame:
        """SEMO repeats an action for each constraint. Period and rank tell actions apart."""
        ranked = actions["rank"].notna()
        unranked = actions[~ranked & actions["start_time"].isin(actions["start_time"][ranked])]
        for row in _rows(unranked.drop_duplicates("start_time")):
            fix = "Rank all of the period's actions, or none."
            self._report.error(self._problem(row, "has ranks, but not in this row.", fix, "rank"))

        key = ["start_time", "rank"]
        repeats = actions[ranked]
        repeats = repeats[repeats.duplicated(key, keep=False)]
        if len(named := repeats[repeats["constraints"].notna()]):
            # Since Mod_09_19 a constraint can be named without flagging. One that flags decides.
            repeats.loc[named.index, "so_flag"] = named.groupby(key)["so_flag"].transform("min")
            actions.loc[named.index, "so_flag"] = repeats.loc[named.index, "so_flag"]
        distinct = repeats.drop_duplicates(_IDENTITY)
        for row in _rows(distinct[distinct.duplicated(key)]):
            fault = f"has two different actions of rank {row.rank:.0f}."
            self._report.error(self._problem(row, fault, "Give each its own rank.", "rank"))
        if len(repeats):
            names = repeats.groupby(key)["constraints"].transform(_listed)
            actions = actions.assign(
                constraints=names.reindex(actions.index).fillna(actions["constraints"])
            )
            actions = actions.drop(repeats.index[repeats.duplicated(key)])

        for row in _rows(
            actions[actions.groupby("start_time").cumcount() == MAX_ACTIONS_IN_PERIOD]
        ):
            fault = f"has more than {MAX_ACTIONS_IN_PERIOD:,} actions, which is the limit."
            self._report.error(self._problem(row, fault))
        return actions

    def figure(self, name: str, *tables: pd.DataFrame) -> "pd.Series[float]":
        """By start time. Where reports differ, the one published last holds."""
        columns = ["start_time", name, "origin", "line"]
        given = [t.loc[t[name].notna(), columns] for t in tables if name in t]
        rows = pd.concat(given).drop_duplicates(columns[:3])
        found: dict[Any, Any] = {}
        for row in sorted(_rows(rows), key=self._publish_time, reverse=True):
            first = found.setdefault(row.start_time, row)
            value, other = getattr(row, name), getattr(first, name)
            if value != other:
                fault = f"has {value:g} here and {other:g} in {self._file(first)}."
                if self._publish_time(row) < self._publish_time(first):
                    self._report.warn(self._problem(row, fault, "That later report holds.", name))
                else:
                    self._report.error(self._problem(row, fault, "Keep one of them.", name))
        return pd.Series({time: getattr(row, name) for time, row in found.items()}, dtype=float)

    def _publish_time(self, row: Any) -> str:
        return self._origins[int(row.origin)].publish_time

    def _file(self, row: Any) -> str:
        return self._origins[int(row.origin)].file

    def _problem(
        self, row: Any, fault: str, fix: str | None = None, column: str | None = None
    ) -> Problem:
        origin = self._origins[int(row.origin)]
        message = f"The period from {row.start_time:%Y-%m-%d %H:%M} UTC {fault}"
        return Problem(message, origin.file, origin.table, int(row.line), column, fix=fix)


def _rows(frame: pd.DataFrame) -> list[Any]:
    return list(frame.itertuples())


def _listed(names: "pd.Series[str]") -> str:
    return ", ".join(sorted(set(names.dropna())))
