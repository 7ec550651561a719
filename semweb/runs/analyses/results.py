"""What the analyses of a run have found so far."""

from functools import cached_property
from typing import Any, NamedTuple

from pricing.regulation.recalculation import Change
from pricing.runs import payments
from pricing.runs.price_range_result import PriceRange
from pricing.runs.recommitment import Recommitment, recommitments
from pricing.runs.run import ConvexHull
from semweb.runs.models import Analysis, StoredRun


class Analyses:
    """Of one run alone, in one query."""

    def __init__(self, run: StoredRun) -> None:
        self.run = run
        rows = run.analyses.filter(base=None).select_related("job")
        self.asked = {analysis.kind: analysis for analysis in rows}

    def _result(self, kind: str) -> dict[str, Any] | None:
        return self.asked[kind].result_json if kind in self.asked else None

    @cached_property
    def price_range(self) -> PriceRange | None:
        found = self._result(Analysis.Kind.PRICE_RANGE)
        return PriceRange.model_validate(found | {"alternatives": ()}) if found else None

    @cached_property
    def alternatives(self) -> list[StoredRun]:
        """The cheapest schedules without the run's events, in the order that those refer to."""
        found = self._result(Analysis.Kind.PRICE_RANGE) or {"alternatives": ()}
        return _runs([each["run"] for each in found["alternatives"]])

    @cached_property
    def convex_hull(self) -> ConvexHull | None:
        found = self._result(Analysis.Kind.CONVEX_HULL)
        return ConvexHull.model_validate(found) if found else self.run.result.convex_hull


def _runs(ids: list[int]) -> list[StoredRun]:
    runs = StoredRun.objects.listed().in_bulk(ids)
    return [runs[pk] for pk in ids]


class Pair(NamedTuple):
    """Two runs of a day that are done: before a change, and after it."""

    before: StoredRun
    after: StoredRun

    @property
    def energy_payments(self) -> Change:
        before, after = (sum(payments.payments_by_period(r.version.inputs, r.result)) for r in self)
        return Change(before=before, after=after)

    @property
    def production_cost(self) -> Change:
        before, after = (run.result.schedule.production_cost for run in self)
        return Change(before=before, after=after)

    @property
    def recommitted(self) -> list[Recommitment]:
        hours = self.before.version.inputs.period_hours
        return recommitments(self.before.result, self.after.result, hours)


def pooled_pair(analysis: Analysis | None) -> Pair | None:
    if analysis is None or analysis.result_json is None:
        return None
    return Pair(*_runs([analysis.result_json["base_run"], analysis.result_json["run"]]))
