"""What the analyses of a run have found so far."""

from functools import cached_property
from typing import Any, NamedTuple

from pricing.findings.convex_hull import convex_hull_finding
from pricing.findings.finding import Finding
from pricing.findings.like_for_like import Effect, what_if_finding
from pricing.findings.price_range import price_range_finding
from pricing.runs.price_range_result import PriceRange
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

    def finding(self, kind: str) -> Finding | None:
        run, day = self.run, self.run.version.inputs
        if kind == Analysis.Kind.PRICE_RANGE:
            band = self.price_range
            return price_range_finding(day, run.result, band) if band else None
        return convex_hull_finding(day, self.convex_hull, run.rules) if self.convex_hull else None


def _runs(ids: list[int]) -> list[StoredRun]:
    runs = StoredRun.objects.listed().in_bulk(ids)
    return [runs[pk] for pk in ids]


class Pair(NamedTuple):
    """Two runs of a day that are done: before a change, and after it."""

    before: StoredRun
    after: StoredRun

    @property
    def effect(self) -> Effect:
        return Effect(self.before.compared, self.after.compared)


def pooled_pair(analysis: Analysis | None) -> Pair | None:
    if analysis is None or analysis.result_json is None:
        return None
    return Pair(*_runs([analysis.result_json["base_run"], analysis.result_json["run"]]))


def finding_of(analysis: Analysis) -> Finding | None:
    if analysis.result_json is None:
        return None
    if analysis.base and (pooled := pooled_pair(analysis)):
        return what_if_finding(Pair(analysis.base, analysis.run).effect, pooled.effect)
    return Analyses(analysis.run).finding(analysis.kind)
