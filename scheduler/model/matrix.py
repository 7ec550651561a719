"""The compiled model: its arrays, and where each of the market's quantities lies in them."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from scheduler.arrays import TINY_MW, Flags, Floats, Ints
from scheduler.highs import LinearProgramme
from scheduler.model.fleet import output_caps_mw, start_costs, was_on
from scheduler.model.instance import Commitment, Instance
from scheduler.schedule import Breach
from scheduler.settings import SLACK_NAMES, Penalties, Penalty, SlackName


class SlackPiece(NamedTuple):
    """One step of the penalty curve of one breakable limit."""

    name: SlackName
    source: str | None
    period: int
    step: int
    alarm: float
    width: float | None


class Rows(NamedTuple):
    row: Ints
    owner: Ints
    period: Ints


@dataclass(frozen=True)
class Matrix:
    instance: Instance
    programme: LinearProgramme  # Production cost only; every slack is open and free.
    integer: Flags
    free: Flags  # By committed unit: the model decides its commitment.
    on: Ints
    step: Ints
    mode: Ints
    storage_cells: Ints  # The unit and period of each entry of `generation` and `pumping`.
    generation: Ints
    pumping: Ints
    slack: Ints
    slack_pieces: list[SlackPiece]
    named_rows: dict[str, Rows]

    def rows(self, family: str) -> Rows:
        return self.named_rows.get(family) or Rows(*np.empty((3, 0), np.int64))

    @cached_property
    def slack_kind(self) -> Ints:
        return np.array([SLACK_NAMES.index(piece.name) for piece in self.slack_pieces], np.int64)

    @cached_property
    def slack_period(self) -> Ints:
        return np.array([piece.period for piece in self.slack_pieces], np.int64)

    @cached_property
    def slack_alarm(self) -> Floats:
        return self.programme.lower[self.slack]

    @cached_property
    def violation_weight(self) -> Floats:
        """MWh of violation per unit of each slack column."""
        return np.where(self.slack_kind == SLACK_NAMES.index("energy_limit"), 1, self.instance.tpd)

    @cached_property
    def piece_of_column(self) -> dict[int, SlackPiece]:
        return dict(zip(self.slack.tolist(), self.slack_pieces, strict=True))

    @cached_property
    def column_outputs(self) -> Ints:
        """For each column that is output in MW, its unit, period and sign; else zeros."""
        steps, table = self.instance.steps, np.zeros((self.programme.cost.size, 3), np.int64)
        table[self.step, :2] = np.column_stack([steps.unit, steps.period])
        table[self.generation, :2] = table[self.pumping, :2] = self.storage_cells
        table[self.step, 2] = table[self.generation, 2] = 1
        table[self.pumping, 2] = -1
        return table

    def slack_columns(self, name: SlackName) -> Ints:
        columns: Ints = self.slack[self.slack_kind == SLACK_NAMES.index(name)]
        return columns

    def penalised(self, penalties: Penalties) -> LinearProgramme:
        """The programme at these penalties. Each slack costs price x amount x TPD."""
        cost, upper = self.programme.cost.copy(), self.programme.upper.copy()
        lower = self.programme.lower.copy()
        for name in SLACK_NAMES:
            columns = self.slack_columns(name)
            cost[columns] = self.slack_costs(name, penalties[name])
            if not penalties[name].enabled:
                lower[columns] = upper[columns] = 0
        return replace(self.programme, cost=cost, lower=lower, upper=upper)

    def slack_costs(self, name: SlackName, penalty: Penalty) -> Floats:
        """For each of the slack's columns. A limit's pieces are adjacent and in curve order."""
        costs: Floats = self.instance.tpd * np.array(penalty.step_prices(self.instance.max_offer))
        return costs[np.arange(self.slack_columns(name).size) % costs.size]

    def capped(
        self, programme: LinearProgramme, caps: Mapping[SlackName, float]
    ) -> LinearProgramme:
        """Limit the total of some slacks, not counting offer data alarms."""
        upper, row_upper = programme.upper.copy(), programme.row_upper.copy()
        totals = self.rows("slack_total")
        for name, cap in caps.items():
            columns = self.slack_columns(name)
            if cap == 0:
                upper[columns] = programme.lower[columns]
            else:
                row = totals.row[totals.owner == SLACK_NAMES.index(name)]
                row_upper[row] = cap + programme.lower[columns].sum()
        return replace(programme, upper=upper, row_upper=row_upper)

    def committed(self, programme: LinearProgramme, on: Flags) -> LinearProgramme:
        """Give the units that are not free the commitment `on`, with its start costs."""
        fleet, steps = self.instance.fleet, self.instance.steps
        given = np.flatnonzero(~self.free)
        lower, upper = programme.lower.copy(), programme.upper.copy()
        lower[self.on[given]] = upper[self.on[given]] = on[given]
        mine = np.isin(steps.unit, given)
        caps_mw = output_caps_mw(fleet, on)[steps.unit[mine], steps.period[mine]]
        upper[self.step[mine]] = np.clip(caps_mw - steps.from_mw[mine], 0, steps.width_mw[mine])
        ramps = self.rows("ramp")
        lifted = ramps.row[~(on & was_on(fleet, on))[ramps.owner, ramps.period]]
        row_lower, row_upper = programme.row_lower.copy(), programme.row_upper.copy()
        row_lower[lifted], row_upper[lifted] = -np.inf, np.inf
        offset = programme.offset + self.start_cost(on)
        return replace(
            programme,
            offset=offset,
            lower=lower,
            upper=upper,
            row_lower=row_lower,
            row_upper=row_upper,
        )

    def start_cost(self, on: Flags) -> float:
        """Of the units that are not free, whose starts have no columns."""
        return float(start_costs(self.instance.fleet, on)[~self.free].sum())

    def commitment(self, x: Floats) -> Commitment:
        return Commitment(x[self.on] > 0.5, x[self.mode] > 0.5)

    def output_change_mw(self, x: Floats) -> Floats:
        """The part of each unit's output that the columns decide."""
        instance = self.instance
        output = np.zeros_like(instance.lower_mw)
        output[: len(self.on)] = instance.fleet.lower_mw * x[self.on]
        np.add.at(output, (instance.steps.unit, instance.steps.period), x[self.step])
        output[tuple(self.storage_cells.T)] = x[self.generation] - x[self.pumping]
        return output

    def output_mw(self, x: Floats) -> Floats:
        fixed_mw = self.instance.lower_mw.copy()
        fixed_mw[: len(self.on)] = fixed_mw[tuple(self.storage_cells.T)] = 0
        return fixed_mw + self.output_change_mw(x)

    def by_reservoir(self, generation_mw: Floats, pumping_mw: Floats) -> Floats:
        """Both, given by storage cell, as sums by reservoir and period."""
        instance = self.instance
        flows = np.zeros((2, *instance.lower_mw.shape))
        flows[:, *self.storage_cells.T] = generation_mw, pumping_mw
        sums = np.zeros((2, *self.mode.shape))
        for r, reservoir in enumerate(instance.reservoirs):
            sums[:, r] = flows[:, reservoir.units].sum(axis=1)
        return sums

    def violation_mwh(self, x: Floats) -> float:
        return float(self.violation_weight @ np.maximum(x[self.slack] - self.slack_alarm, 0))

    def breaches(self, x: Floats) -> tuple[Breach, ...]:
        found: dict[tuple[int, SlackName, str], list[float]] = defaultdict(lambda: [0.0, 0.0])
        for i in np.flatnonzero(x[self.slack] > TINY_MW):
            piece = self.slack_pieces[i]
            sums = found[piece.period + 1, piece.name, piece.source or ""]
            sums[0] += x[self.slack[i]]
            sums[1] += piece.alarm
        return tuple(
            Breach(
                slack=name,
                period=period,
                source=source or None,
                amount=round(amount, 9),
                alarm=round(alarm, 9),
            )
            for (period, name, source), (amount, alarm) in sorted(found.items())
        )
