"""A proposal as a modification report."""

from collections.abc import Iterator

from pricing.wording.formats import calendar_date, duration, moment, percent
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from semweb.jobs.batches import light
from semweb.proposals.evaluation import Answer, Evaluation, missing_table
from semweb.proposals.evidence import PUBLISHED, Summary, evidence_of, kinds_for
from semweb.proposals.models import Proposal, ProposalCase, Status
from semweb.rulesets.words import value_in_words
from semweb.ui.charts import Chart
from semweb.ui.papers import Blocks, Conclusion, Facts, Heading, Paper, Remark, Section
from semweb.ui.tables import Column, Table

_NO_EVIDENCE = "No day has a result yet, so the effects are not known."
_WAITING = {
    Status.DRAFT: "This is a draft. It has not been submitted, and its author may still change it.",
    Status.SUBMITTED: "No decision has been made. The proposal waits for a regulator's review.",
    Status.UNDER_REVIEW: "No decision has been made. A regulator is reviewing the proposal.",
}


def paper_of(proposal: Proposal) -> Paper:
    evaluation, cases = Evaluation(proposal), list(light(proposal.cases.all()))
    found, coverage = evaluation.shown, evaluation.coverage
    # Where any day is real, synthetic days are only in their own sections.
    leading = [a for a in found if not (coverage and coverage.tried and a.summary.synthetic)]
    headlines = (finding.headline for finding in evaluation.findings[: len(leading)])
    return Paper(
        proposal.title,
        series=f"Modification report on proposal {proposal.pk}",
        subtitle=proposal.changes_in_words,
        file_name=f"proposal-{proposal.pk}",
        notices=list(dict.fromkeys(limit for answer in leading for limit in answer.limits)),
        finding=" ".join(headlines) or _NO_EVIDENCE,
        tone=found[0].finding.tone if found else "neutral",
        summary=[*(coverage.limits if coverage else ()), _particulars(proposal)],
        sections=[
            Section("The change", _change(proposal)),
            Section("Justification", [Remark(proposal.justification)]),
            Section("Method", _method(proposal, found, cases)),
            Section("Effects", _effects(found)),
            Section("Winners and losers", _winners_and_losers(found)),
            Section("Comments", _comments(proposal)),
            Section("Decision", _decision(proposal)),
        ],
    )


def _particulars(proposal: Proposal) -> Facts:
    status = label(proposal.status)
    if proposal.is_decided:
        status += f" on {calendar_date(proposal.decided_at)}"
    return Facts(
        [
            ("Originator", str(proposal.author or "The system")),
            ("Raised", moment(proposal.created_at)),
            ("Proposed to apply from", calendar_date(proposal.applies_from)),
            ("Status", status),
        ]
    )


def _change(proposal: Proposal) -> Blocks:
    changes = proposal.differences
    yield (
        f"The proposal changes {counted(len(changes), 'parameter')} of the rule set "
        f"“{proposal.baseline}”, which this paper calls the baseline."
    )
    rows = [
        (
            *(change.parameter.title, value_in_words(change.before), value_in_words(change.after)),
            change.parameter.field.description,
        )
        for change in changes
    ]
    names = ("Parameter", "Baseline", "Proposed", "Meaning")
    yield Table("Parameters changed", [*map(Column, names)], rows)


def _method(proposal: Proposal, found: list[Answer], cases: list[ProposalCase]) -> Blocks:
    tried = [
        kind
        for kind in (PUBLISHED, *kinds_for(proposal.changes))
        if kind in {c.kind for c in cases}
    ]
    kinds = [*map(evidence_of, tried or kinds_for(proposal.changes) or [PUBLISHED])]
    yield from (kind.method for kind in kinds)
    options = proposal.options
    solver = label(options.solver)
    if options.solver == "policy":
        rules = proposal.baseline.rules
        solver = (
            f"The operator's policy: {label(rules.policy_first_solver)}, then "
            f"{label(rules.policy_second_solver)} if that gives a price event"
        )
    limits = f"{percent(options.gap)}, or {duration(options.time_limit_seconds)} for each solve"
    solving = ("Solver", solver), ("Gap and time limit", limits)
    yield Facts(
        [
            ("Days chosen", str(proposal.days)),
            ("Cases with a result", f"{sum(case.finished for case in cases):,} of {len(cases):,}"),
            *(solving if any(kind.solves > 1 for kind in kinds) else ()),
        ]
    )
    for answer in found:
        yield from _in_part(answer.summary, "method")
    if (missing := missing_table(cases, with_stopped=proposal.is_decided)).rows:
        yield "The days that failed are in none of the figures."
        yield missing


def _in_part(summary: Summary, part: str) -> Iterator[str | Chart | Table]:
    everything: list[str | Chart | Table] = [*summary.finding.reasons, *summary.headline_tables]
    everything += [*summary.charts, *summary.tables]
    for block in everything:
        placed = [name for name, blocks in summary.parts.items() if block in blocks]
        if (placed or ["effects"]) == [part]:
            yield block


def _effects(found: list[Answer]) -> Blocks:
    if not found:
        yield _NO_EVIDENCE
    for answer in found:
        if len(found) > 1:
            yield Heading(answer.title)
        yield Conclusion(answer.finding.headline)
        if figures := answer.finding.figures:
            rows = [(one.name, f"{one.shown} {one.unit}".strip(), one.note) for one in figures]
            columns = [Column("Measure"), Column("Result", decimals=0), Column("Detail")]
            yield Table("The main figures", columns, rows)
        yield from _in_part(answer.summary, "effects")
        yield from answer.summary.finding.limits


def _winners_and_losers(found: list[Answer]) -> Blocks:
    if not found:
        yield _NO_EVIDENCE
    for answer in found:
        if len(found) > 1:
            yield Heading(answer.title)
        yield answer.summary.who_gains or "This evidence does not give effects by participant."
        yield from _in_part(answer.summary, "participants")


def _comments(proposal: Proposal) -> Blocks:
    comments = proposal.comments.select_related("author")
    remarks = [c for c in comments if c.text and not c.is_decision]
    if not remarks:
        yield "No comments were received."
    for comment in remarks:
        status = f" ({label(comment.moved_to).lower()})" if comment.moved_to else ""
        by = f"{comment.author or 'The system'}, {moment(comment.created_at)}{status}"
        yield Remark(comment.text, by)


def _decision(proposal: Proposal) -> Blocks:
    moves = list(proposal.comments.exclude(moved_to="").select_related("author"))
    if not proposal.is_decided:
        yield Conclusion(_WAITING[Status(proposal.status)])
    else:
        words = (
            f"{label(proposal.status)} by {proposal.decided_by} on {moment(proposal.decided_at)}."
        )
        if rule_set := proposal.rule_set:
            words += (
                f" The rule set “{rule_set}” applies from {calendar_date(rule_set.applies_from)}."
            )
        yield Conclusion(words)
        yield from (Remark(move.text, "Reasons") for move in moves if move.is_decision)
        yield "The evidence was frozen at the decision, so no later work can alter these figures."
        yield Facts([("Evidence SHA-256", proposal.evidence_hash)])
    if moves:
        rows = [(m.created_at, label(m.moved_to), str(m.author or "The system")) for m in moves]
        yield Table("History of the proposal", [*map(Column, ("When", "Status", "By"))], rows)
