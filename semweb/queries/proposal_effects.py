"""Evidence for another recalculation threshold: the tested queries, decided again."""

from collections.abc import Iterable, Sequence
from datetime import date
from typing import Any

from django.urls import reverse

from pricing.findings.finding import Finding
from pricing.wording.phrases import counted
from semweb.jobs.context import JobContext, JobFailedError
from semweb.proposals.evidence import Case, Evidence, Result, Summary, Trial
from semweb.queries.models import DataQuery
from semweb.ui.tables import Column, Link, Table


class ThresholdEvidence(Evidence):
    title = "Data queries"
    method = "Each tested correction was decided again at both thresholds. No day was solved again."
    solves = 1

    def candidates(self, first: date, last: date) -> Iterable[Case]:
        tested = DataQuery.objects.filter(
            day__trading_day__range=(first, last), corrected_run__isnull=False
        )
        return [
            Case(str(q.pk), f"{q}: {q.day}", q.day.trading_day, True, q.day.run_type)
            for q in tested.select_related("day")
        ]

    def evaluate(self, context: JobContext, key: str, trial: Trial) -> dict[str, Any]:
        query = DataQuery.objects.get(pk=key)
        if not (result := query.result):
            raise JobFailedError("Its correction has been replaced, and is not yet tested.")
        return {
            "query": int(key),
            "synthetic": query.day.current.synthetic,
            "turning_threshold": result.turning_threshold,
            "baseline": result.reason_at(trial.baseline.recalculation_threshold),
            "proposed": result.reason_at(trial.proposed.recalculation_threshold),
        }

    def present(self, results: Sequence[Result]) -> Summary:
        before, after = (
            sum(bool(result.values[side]) for result in results)
            for side in ("baseline", "proposed")
        )
        rows = [
            (
                Link(name, reverse("queries:detail", args=[values["query"]])),
                values["turning_threshold"] and 100 * values["turning_threshold"],
                *(bool(values["baseline"]), bool(values["proposed"])),
            )
            for name, _, values in results
        ]
        columns = [Column("Query"), Column("Re-priced below", "%", 2)]
        columns += [Column("Baseline re-prices"), Column("Proposal re-prices")]
        flipped = {at for at, row in enumerate(rows) if row[2] != row[3]}
        headline = (
            f"Of {counted(len(results), 'tested correction')}, the proposed threshold re-prices "
            f"{after:,} and the baseline's {before:,}."
        )
        return Summary(
            Finding(headline=headline, tone="info"),
            {"queries": len(results), "baseline_reprices": before, "proposed_reprices": after},
            tables=[Table("Each query decided again", columns, rows, marked=flipped)],
            synthetic=any(result.is_synthetic for result in results),
        )
