"""A proposal's evidence: a job for each case, and the answer that their results add up to."""

import hashlib
import json
from collections.abc import Iterator
from typing import NamedTuple

from pricing.findings.finding import Finding
from scheduler.errors import InputError
from semweb.accounts.models import User
from semweb.jobs.batches import light, queue_steps
from semweb.jobs.context import JobContext
from semweb.proposals.evidence import Result, Summary, Trial, evidence_of, kinds_for
from semweb.proposals.models import Proposal, ProposalCase
from semweb.ui.tables import Column, Table


class Answer(NamedTuple):
    kind: str
    title: str
    summary: Summary
    limits: tuple[str, ...] = ()

    @property
    def finding(self) -> Finding:
        return self.summary.finding.model_copy(update={"limits": self.limits})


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
    days = proposal.days
    for kind in kinds_for(proposal.changes):
        evidence = evidence_of(kind)
        if not (cases := days.pick(evidence.candidates(days.first_day, days.last_day))):
            raise InputError(
                f"{evidence.title}: there is nothing to test this on among the days chosen. "
                f"They are: {days}. Choose others, or store what is missing first."
            )
        ProposalCase.objects.bulk_create(
            ProposalCase(
                proposal=proposal, kind=kind, key=c.key, name=c.name, trading_day=c.trading_day
            )
            for c in cases
        )


def evaluate_case(context: JobContext, step_id: int) -> None:
    if case := ProposalCase.objects.filter(pk=step_id, finished=False).first():
        proposal = case.proposal
        trial = Trial(proposal.baseline.rules, proposal.proposed, proposal.options)
        case.finish(context, evidence_of(case.kind).evaluate(context, case.key, trial))


def answers(proposal: Proposal) -> list[Answer]:
    """One for each kind of evidence that has any result so far."""
    results: dict[str, list[Result]] = {}
    done = proposal.cases.filter(finished=True)
    for kind, *result in done.values_list("kind", "name", "trading_day", "result"):
        results.setdefault(kind, []).append(Result._make(result))
    found = []
    for kind in sorted(results):
        evidence, total = evidence_of(kind), proposal.cases.filter(kind=kind).count()
        summary = evidence.present(results[kind])
        limits = tuple(_limits(summary, len(results[kind]), total))
        found.append(Answer(kind, evidence.title, summary, limits))
    return found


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
