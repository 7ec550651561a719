"""The scheduler's dispatch model (N.18), compiled once for the day and cut into windows."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from pricing.mio.allowed_output import Span
from pricing.mio.intervals import Intervals
from scheduler.arrays import Floats, Ints
from scheduler.dispatch.economic import with_tie_breaks
from scheduler.highs import Highs, LinearProgramme
from scheduler.model.constraints.build import build_matrix
from scheduler.settings import SLACK_NAMES, Penalties, SlackName

_FAMILIES = ("balance", "ramp", "transfer_capacity", "link_ramp")


@dataclass(frozen=True)
class Window:
    """Consecutive intervals as a programme. Its first row is the first interval's balance."""

    programme: LinearProgramme
    columns: Ints  # Their places in the day's model.
    base_mw: Floats  # [unit, interval]: output with every offer step empty.
    interval: Ints  # By column, as are the rest. Counted from the window's start.
    unit: Ints  # -1 for a slack.
    slack: Ints  # An index of SLACK_NAMES, or -1 for an offer step.
    from_mw: Floats
    width_mw: Floats
    price: Floats  # Per MWh, without the tie-breaking adder.

    @property
    def first_steps(self) -> Ints:
        return np.flatnonzero((self.unit >= 0) & (self.interval == 0))

    def output_mw(self, x: Floats) -> Floats:
        output, steps = self.base_mw.copy(), self.unit >= 0
        np.add.at(output, (self.unit[steps], self.interval[steps]), x[steps])
        return output

    def first_slack_mw(self, x: Floats, name: SlackName) -> float:
        return float(x[(self.slack == SLACK_NAMES.index(name)) & (self.interval == 0)].sum())

    def within(self, low_mw: Floats, high_mw: Floats) -> "Window":
        """Hold each unit's output, in each interval, between these."""
        steps = self.unit >= 0
        cells = self.unit[steps], self.interval[steps]
        lower, upper = self.programme.lower.copy(), self.programme.upper.copy()
        for bounds, mw in ((lower, low_mw), (upper, high_mw)):
            bounds[steps] = np.clip(mw[cells] - self.from_mw[steps], 0, self.width_mw[steps])
        return replace(self, programme=replace(self.programme, lower=lower, upper=upper))

    def with_total(self, units: Sequence[int], low_mw: float, high_mw: float) -> "Window":
        """Hold the total output of some units, in a window of one interval, between these."""
        base, old = self.base_mw[units, 0].sum(), self.programme
        row = sparse.csc_array(np.isin(self.unit, units)[None].astype(float))
        programme = replace(
            old,
            coefficients=sparse.vstack([old.coefficients, row], format="csc"),
            row_lower=np.append(old.row_lower, low_mw - base),
            row_upper=np.append(old.row_upper, high_mw - base),
        )
        return replace(self, programme=programme)

    def cheapest_spans(self, choices: dict[int, list[Span]]) -> dict[int, Span] | None:
        """Which of its separate spans each unit should be in, in a window of one interval."""
        old, options = self.programme, [(u, span) for u in choices for span in choices[u]]
        units = np.array(list(choices))[:, None]
        output = (self.unit == units).astype(float)
        picks = (np.array([u for u, _ in options]) == units).astype(float)
        lows, highs = np.array([(s.low, s.high) - self.base_mw[u, 0] for u, s in options]).T
        blocks = [[old.coefficients, None], [None, picks], [output, -picks * lows]]
        blocks.append([-output, picks * highs])
        ones, zeros = np.ones(len(choices)), np.zeros(len(options))
        programme = LinearProgramme(
            cost=np.append(old.cost, zeros),
            offset=0,
            lower=np.append(old.lower, zeros),
            upper=np.append(old.upper, zeros + 1),
            coefficients=sparse.block_array(blocks, format="csc"),
            row_lower=np.concatenate([old.row_lower, ones, 0 * ones, 0 * ones]),
            row_upper=np.concatenate([old.row_upper, ones, np.inf * ones, np.inf * ones]),
        )
        is_pick = np.arange(programme.cost.size) >= old.cost.size
        found = Highs(programme, is_pick, mip_rel_gap=0.0).solve()
        return found and dict(options[j] for j in np.flatnonzero(found.x[is_pick] > 0.5))


class Windows:
    def __init__(self, intervals: Intervals, penalties: Penalties) -> None:
        self._instance = instance = intervals.instance
        self.matrix = matrix = build_matrix(instance, penalties)
        on = intervals.on[: instance.committed_units]
        plain = matrix.committed(matrix.penalised(penalties), on)
        self._programme = programme = with_tie_breaks(matrix, plain)
        self._on = on

        steps, none = instance.steps, np.full(matrix.slack.size, -1)
        period = np.append(steps.period, matrix.slack_period)
        order = np.argsort(period, kind="stable")
        self._columns = np.append(matrix.step, matrix.slack)[order]
        self._column_edges = np.searchsorted(period[order], np.arange(intervals.count + 1))
        self._period = period[order]
        self._by_column = {
            "unit": np.append(steps.unit, none)[order],
            "slack": np.append(np.full(steps.unit.size, -1), matrix.slack_kind)[order],
            "from_mw": np.append(steps.from_mw, none)[order],
            "width_mw": np.append(steps.width_mw, none)[order],
            "price": plain.cost[self._columns] / instance.tpd,
        }

        families = [matrix.rows(family) for family in _FAMILIES]
        period = np.concatenate([family.period for family in families])
        order = np.argsort(period, kind="stable")
        self._rows = np.concatenate([family.row for family in families])[order]
        self._row_edges = np.searchsorted(period[order], np.arange(intervals.count + 1))
        self._family = np.repeat(_FAMILIES, [family.row.size for family in families])[order]
        self._whole_rows = programme.coefficients.tocsr()[self._rows]
        self._coefficients = self._whole_rows[:, self._columns]

    def nothing_dispatched(self) -> Floats:
        """The day's columns before the first interval: only the commitment is known."""
        settled = np.zeros(self._programme.cost.size)
        settled[self.matrix.on] = self._on
        return settled

    def cut(self, first: int, demand_mw: Floats, settled: Floats) -> Window:
        """`settled` holds the day's columns, with those of earlier intervals as dispatched."""
        day, end = self._programme, first + len(demand_mw)
        cut = slice(self._column_edges[first], self._column_edges[end])
        rows = slice(self._row_edges[first], self._row_edges[end])
        family, columns = self._family[rows], self._columns[cut]
        shift = -(self._whole_rows[rows] @ settled)
        shift[family == "balance"] += demand_mw - self._instance.demand_mw[first:end]
        row_lower = day.row_lower[self._rows[rows]] + shift
        row_upper = day.row_upper[self._rows[rows]] + shift
        # The caller bounds the first interval, since its ramps may have to give way.
        lifted = np.flatnonzero(family[: self._row_edges[first + 1] - rows.start] == "ramp")
        row_lower[lifted], row_upper[lifted] = -np.inf, np.inf
        programme = LinearProgramme(
            cost=day.cost[columns] / self._instance.tpd,
            offset=0,
            lower=day.lower[columns],
            upper=day.upper[columns],
            coefficients=self._coefficients[rows, cut].tocsc(),
            row_lower=row_lower,
            row_upper=row_upper,
        )
        return Window(
            programme=programme,
            columns=columns,
            base_mw=self._instance.lower_mw[:, first:end],
            interval=self._period[cut] - first,
            **{name: values[cut] for name, values in self._by_column.items()},
        )
