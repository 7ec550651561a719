"""A proposal's evidence: a job for each case, and the answer that their results add up to."""

import hashlib
import json
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from pricing.findings.finding import Finding
from scheduler.errors import InputError
from semweb.accounts.models import User
from semweb.jobs.batches import light, queue_steps
from semweb.jobs.context import JobContext
from semweb.proposals.coverage import Coverage, coverage_of
from semweb.proposals.evidence import PUBLISHED, Result, Summary, Trial, evidence_of, kinds_for
from semweb.proposals.models import Proposal, ProposalCase
from semweb.proposals.published import published_cases
from semweb.ui.tables import Column, Table


class Answer(NamedTuple):
    kind: str
    title: str
    summary: Summary
    limits: tuple[str, ...] = ()

    @property
    def finding(self) -> Finding:
        found = self.summary.finding
        return found.model_copy(update={"limits": (*self.limits, *found.limits)})


def queue_cases(proposal: Proposal, user: User | None) -> None:
    """The first call fixes the days and their versions. Later ones queue what is left."""
    if not proposal.cases.exists():
        _choose_cases(proposal)
    seconds = proposal.options.time_limit_seconds
    queue_steps(
        light(proposal.cases.all()),
        evaluate_case,
        user=user,
        seconds=lambda case: evidence_of(case.kind).solves * seconds,
        title=f"Proposal {proposal.pk}",
        url=proposal.get_absolute_url(),
    )


def _choose_cases(proposal: Proposal) -> None:
    """What published prices can test goes ahead, and the coverage says what they cannot."""
    days = proposal.days
    chosen = {PUBLISHED: published_cases(days, proposal.changes)}
    for kind in kinds_for(proposal.changes):
        chosen[kind] = days.pick(evidence_of(kind).candidates(days.first_day, days.last_day))
    for kind in () if chosen[PUBLISHED] else kinds_for(proposal.changes) or [PUBLISHED]:
        if not chosen[kind]:
            raise InputError(
                f"{evidence_of(kind).title}: there is nothing to test this on among the days "
                f"chosen. They are: {days}. Choose others, or store what is missing first."
            )
    ProposalCase.objects.bulk_create(
        ProposalCase(
            proposal=proposal, kind=kind, key=c.key, name=c.name, trading_day=c.trading_day
        )
        for kind, cases in chosen.items()
        for c in cases
    )


def evaluate_case(context: JobContext, step_id: int) -> None:
    if case := ProposalCase.objects.filter(pk=step_id, finished=False).first():
        proposal = case.proposal
        trial = Trial(proposal.baseline.rules, proposal.proposed, proposal.options)
        case.finish(context, evidence_of(case.kind).evaluate(context, case.key, trial))


class Evaluation:
    """What a proposal's results so far add up to."""

    def __init__(self, proposal: Proposal) -> None:
        self.proposal = proposal
        self.results: dict[str, list[Result]] = {}
        done = proposal.cases.filter(finished=True)
        for kind, *result in done.values_list("kind", "name", "trading_day", "result"):
            self.results.setdefault(kind, []).append(Result._make(result))

    @cached_property
    def coverage(self) -> Coverage | None:
        is_known = self.results and self.proposal.counts_days
        return coverage_of(self.proposal, self.results) if is_known else None

    @cached_property
    def answers(self) -> list[Answer]:
        """For each kind of evidence, one from its real days and one from its synthetic days."""
        found = []
        for kind in sorted(self.results, key=lambda kind: (kind == PUBLISHED, kind)):
            evidence, results = evidence_of(kind), self.results[kind]
            total = self.proposal.cases.filter(kind=kind).count()
            groups = [[r for r in results if r.is_synthetic == which] for which in (False, True)]
            for own in filter(None, groups if self.coverage else [results]):
                summary = evidence.present(own)
                apart = ", on synthetic days" * bool(self.coverage and summary.synthetic)
                limits = tuple(_limits(summary, len(results), total))
                found.append(Answer(kind, evidence.title + apart, summary, limits))
        return found

    @cached_property
    def shown(self) -> list[Answer]:
        """As a reader meets them: real days first, and of those the published prices."""
        if not self.coverage:
            return self.answers
        return sorted(self.answers, key=lambda one: (one.summary.synthetic, one.kind != PUBLISHED))

    @property
    def findings(self) -> list[Finding]:
        """Those of `shown`. The first leads with the coverage."""
        found = [answer.finding for answer in self.shown]
        if coverage := self.coverage:
            headline = f"{coverage.sentence} {found[0].headline}"
            limits = (*coverage.limits, *found[0].limits)
            found[0] = found[0].model_copy(update={"headline": headline, "limits": limits})
        return found


def answers(proposal: Proposal) -> list[Answer]:
    return Evaluation(proposal).answers


def _limits(summary: Summary, done: int, total: int) -> Iterator[str]:
    if summary.synthetic:
        yield "The evidence includes synthetic data, which says nothing about the real market."
    if done < total:
        yield f"The figures cover only the {done:,} of {total:,} cases that have a result."


def missing_table(cases: list[ProposalCase], *, with_stopped: bool) -> Table:
    rows = [
        (case.name, case.failure or "It had not been evaluated at the decision.")
        for case in cases
        if case.state == "failed" or (with_stopped and case.state == "stopped")
    ]
    return Table("Days that failed", [Column("Day"), Column("Why")], rows)


def evidence_hash(proposal: Proposal) -> str:
    """SHA-256 of what was proposed and of every case's outcome."""
    cases = proposal.cases.select_related("job").order_by("id")
    outcomes = [(case.kind, case.key, case.state, case.failure, case.result) for case in cases]
    content = proposal.baseline.rules_json, proposal.changes, proposal.options_json, outcomes
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()
