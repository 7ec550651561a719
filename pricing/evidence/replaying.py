"""Check an evidence zip: audit what it holds, solve again, and list every difference."""

import os
from collections.abc import Iterator, Sequence
from typing import Literal

from pricing.evidence.archive import Evidence, PriceEvidence, WhatIf, read_evidence, versions
from pricing.evidence.corrections import HALF_CENT, corrected, priced_as_then
from pricing.findings.like_for_like import what_if_finding
from pricing.findings.published.inputs import PriceInputs
from pricing.investigations.results import Investigation
from pricing.investigations.verdict import investigate
from pricing.rules import Rules
from pricing.runs.run import Run
from pricing.runs.smp import price
from pricing.runs.solving import solve
from scheduler.audit import audit
from scheduler.day import Day
from scheduler.errors import AuditError, NoScheduleError
from scheduler.immutable import Record
from scheduler.schedule import CLEAN_MWH, Schedule
from scheduler.settings import Progress, no_progress

_REPLACED = "run that the policy replaced"


class Check(Record):
    kind: Literal["files", "audit", "solve", "verdict", "answer"]
    subject: str
    differences: tuple[str, ...]
    # What today's method gives differently from the earlier one, and why. These are no faults.
    corrections: tuple[str, ...] = ()


class Replay(Record):
    stored_verdict: str | None
    verdict: str | None
    checks: tuple[Check, ...]
    remarks: tuple[str, ...]  # What could explain a difference.

    @property
    def same(self) -> bool:
        return not any(check.differences for check in self.checks)


def replay(path: str | os.PathLike[str], progress: Progress = no_progress) -> Replay:
    evidence, manifest, altered, prices = read_evidence(path)
    changed = [f"{name} is not the file that the manifest lists." for name in altered]
    if evidence and evidence.day.content_hash() != manifest.input_hash:
        changed.append("The day is not the input that the manifest names.")
    checks = [Check(kind="files", subject="checksums", differences=tuple(changed))]
    remarks = [
        f"Made with {name} {manifest.versions.get(name, 'unknown')}, and replayed with {now}."
        for name, now in versions().items()
        if manifest.versions.get(name) != now
    ]
    same_release = manifest.versions.get("semweb") == versions()["semweb"]
    checks += [_answered_again(one, same_release) for one in prices]
    if evidence:
        return _with_run(evidence, checks, remarks, progress)
    return Replay(stored_verdict=None, verdict=None, checks=tuple(checks), remarks=tuple(remarks))


def _answered_again(stored: PriceEvidence, same_release: bool) -> Check:
    """A later release may choose other words, but a figure must come out the same."""
    differences, reworded = [], []
    try:
        then, now = stored.finding, PriceInputs.model_validate(stored.data).finding
    except (ValueError, LookupError, TypeError, AssertionError):
        differences.append("Its data gives no answer.")
    else:
        figures = {figure.name: figure for figure in now.figures}
        differences += [
            f"{figure.name} was {figure.shown} and is now {fresh.shown}."
            for figure in then.figures
            if (fresh := figures.get(figure.name)) and fresh.shown != figure.shown
        ]
        before, after = str(then).splitlines(), str(now).splitlines()
        reworded = [f"It no longer says: {line.strip()}" for line in before if line not in after]
        reworded += [f"It now says: {line.strip()}" for line in after if line not in before]
    return Check(
        kind="answer",
        subject=stored.title,
        differences=(*differences, *(reworded if same_release else ())),
        corrections=() if same_release else tuple(reworded),
    )


def _with_run(
    evidence: Evidence, checks: list[Check], remarks: list[str], progress: Progress
) -> Replay:
    day, stored = evidence.day, evidence.investigation
    runs = _runs(stored, evidence.rules)
    progress("Auditing the stored schedules")
    checks += [
        Check(kind="audit", subject=name, differences=_audit(day, rules, run))
        for name, (run, rules) in runs.items()
    ]
    sound = not checks[-len(runs)].differences
    try:
        again, solved = _solve_again(evidence, sound, progress)
        verdict = again.verdict
        fresh: dict[str, Run | None] = {
            name: run for name, (run, _) in _runs(again, evidence.rules).items()
        }
        faulty = {check.subject for check in checks if check.differences}
        fresh |= {"run": solved, _REPLACED: solved.superseded}
        checks += [
            _compared(
                name, day, rules, run, fresh.get(name) or _alias(again, name), name not in faulty
            )
            for name, (run, rules) in runs.items()
        ]
        checks.append(_findings(stored, again))
    except NoScheduleError as error:
        verdict, differences = None, (f"Solving again gave no schedule. {error}",)
        checks.append(Check(kind="verdict", subject="findings", differences=differences))
    for what_if in evidence.what_ifs:
        checks += _further_run(f"what-if: {what_if.title}", what_if, evidence.rules, progress)
        checks += _what_if_sides(what_if, evidence.day, evidence.rules)
    for other in evidence.other_days:
        checks += _further_run(f"run of {other.title}", other, other.rules, progress)
    every_run = [run for run, _ in runs.values()] + [
        one.run for one in (*evidence.what_ifs, *evidence.other_days)
    ]
    if any(run.schedule.by_earlier_method for run in every_run):
        remarks.append("It was priced by an earlier method, so its prices are audited by that one.")
    if stored.timed_out or any(run.schedule.status == "time_limit" for run in every_run):
        remarks.append("A time limit stopped a stored solve, so it need not repeat exactly.")
    return Replay(
        stored_verdict=stored.verdict, verdict=verdict, checks=tuple(checks), remarks=tuple(remarks)
    )


def _solve_again(evidence: Evidence, sound: bool, progress: Progress) -> tuple[Investigation, Run]:
    """The investigation starts from the stored run, as it first did, if that passed its audit."""
    day, rules = evidence.day, evidence.rules
    solved = solve(day, rules, evidence.run_options, progress)
    run = evidence.investigation.run if sound else solved
    always_mip = evidence.investigation.mip_run is not None
    again = investigate(
        day, rules, evidence.options, run=run, always_mip=always_mip, progress=progress
    )
    return again, solved


def _runs(found: Investigation, rules: Rules) -> dict[str, tuple[Run, Rules]]:
    """Each distinct run, with the rules that it was solved under."""
    runs = {"run": (found.run, rules)}
    for name, run in (("mip re-run", found.mip_run), ("clean schedule", found.clean_run)):
        if run and all(run != earlier for earlier, _ in runs.values()):
            runs[name] = (run, rules)
    if found.run.superseded:
        runs[_REPLACED] = (found.run.superseded, rules)
    for test in found.operator_tests:
        runs[f"operator's test of {test.slack}"] = (test.run, test.raised(rules))
    return runs


def _alias(found: Investigation, name: str) -> Run | None:
    """A run that `_runs` left out for being the same as another."""
    return {"mip re-run": found.mip_run, "clean schedule": found.clean_run}.get(name)


def _audit(day: Day, rules: Rules, run: Run) -> tuple[str, ...]:
    try:
        audit(day, rules, run.schedule)
        method = priced_as_then if run.schedule.by_earlier_method else price
        return tuple(_run_differences(run, method(day, run.schedule, rules)))
    except AuditError as error:
        return (str(error),)
    except (LookupError, ValueError):
        return ("Its units or periods are not those of the day.",)


def _further_run(name: str, what_if: WhatIf, rules: Rules, progress: Progress) -> list[Check]:
    day = what_if.day
    progress(f"The {name}")
    audited = Check(kind="audit", subject=name, differences=_audit(day, rules, what_if.run))
    try:
        fresh = solve(day, rules, what_if.options, progress)
    except NoScheduleError:
        fresh = None
    return [audited, _compared(name, day, rules, what_if.run, fresh, not audited.differences)]


def _what_if_sides(what_if: WhatIf, base: Day, rules: Rules) -> list[Check]:
    """The other runs that its finding rests on are audited, and its figures worked out again."""
    if what_if.base_run is None or what_if.finding is None:
        return []
    plain = [(base, what_if.base_run), (what_if.day, what_if.run)]
    pooled = list(zip((base, what_if.day), what_if.like_for_like or (), strict=False))
    differences = [text for day, run in (plain[0], *pooled) for text in _audit(day, rules, run)]
    if not differences:
        said, now = what_if.finding.figures, what_if_finding(plain, pooled).figures
        values = {figure.name: figure.shown for figure in now}
        differences = [
            f"{figure.name} is given as {figure.shown}, but the runs give {values[figure.name]}."
            for figure in said
            if values.get(figure.name, figure.shown) != figure.shown
        ]
    subject = f"before and after the what-if: {what_if.title}"
    return [Check(kind="audit", subject=subject, differences=tuple(differences))]


def _compared(
    name: str, day: Day, rules: Rules, stored: Run, fresh: Run | None, sound: bool
) -> Check:
    """A sound run of the earlier method is first brought up to today's rules."""
    reasons: list[str] = []
    if sound and fresh and stored.schedule.by_earlier_method:
        if not _moved(stored, fresh):
            stored, reasons = corrected(day, stored, fresh, rules)
        elif _both_possible(stored.schedule, fresh.schedule):
            reasons = [
                f"Today's {fresh.schedule.solver} finds another schedule, which costs "
                f"{fresh.schedule.objective:,.2f} against {stored.schedule.objective:,.2f}. "
                "Neither is below the other's bound.",
                *corrected(day, stored, None, rules)[1],
            ]
            stored = fresh
    differences = tuple(_run_differences(stored, fresh))
    return Check(kind="solve", subject=name, differences=differences, corrections=tuple(reasons))


def _both_possible(old: Schedule, new: Schedule) -> bool:
    """Whether a change in the solver alone could explain two schedules."""
    return old.solver == new.solver != "published" and all(
        one.bound is None or one.bound <= other.objective + 1e-6 * abs(other.objective) + CLEAN_MWH
        for one, other in ((old, new), (new, old))
    )


def _moved(stored: Run, new: Run) -> list[str]:
    was = stored.schedule.msq_mw
    return [u for u, mw in new.schedule.msq_mw.items() if any(_series("", was.get(u, ()), mw))]


def _run_differences(stored: Run, new: Run | None) -> Iterator[str]:
    if new is None:
        yield "The replay made no such run."
        return
    old, fresh = stored.schedule, new.schedule
    for name in ("objective", "production_cost", "violation_mwh"):
        was, now = getattr(old, name), getattr(fresh, name)
        if abs(was - now) > CLEAN_MWH + 1e-8 * abs(was):
            yield f"{name} was {was:,.3f} and is now {now:,.3f}."
    yield from _series("smp", stored.smp, new.smp)
    yield from _series("uplift", stored.uplift, new.uplift)
    yield from _series("shadow_price", stored.shadow_price, new.shadow_price)
    yield from _series("raw_shadow_price", old.raw_shadow_price, fresh.raw_shadow_price)
    if moved := _moved(stored, new):
        yield f"msq_mw differs for {len(moved)} of the units, first {moved[0]}."
    if len({tuple((e.kind, e.period) for e in run.events) for run in (stored, new)}) > 1:
        yield "The events differ."


def _series(name: str, was: Sequence[float], now: Sequence[float]) -> Iterator[str]:
    if len(was) != len(now):
        yield f"{name} had {len(was)} periods and now has {len(now)}."
        return
    changes = [abs(a - b) for a, b in zip(was, now, strict=True)]
    if count := sum(change > HALF_CENT for change in changes):
        t = changes.index(max(changes))
        yield (
            f"{name} differs in {count} of the periods, most in period {t + 1}: "
            f"it was {was[t]:,.2f} and is now {now[t]:,.2f}."
        )


def _findings(stored: Investigation, again: Investigation) -> Check:
    differences, added = list(_finding_differences(stored, again)), []
    earlier = stored.run.schedule.by_earlier_method
    for name in ("avoidable_verdict", "superseded_verdict", "superseded_avoidable_verdict"):
        was, now = getattr(stored, name), getattr(again, name)
        if earlier and was is None and now is not None:
            added += [f"{name} is {now}. The earlier method gave none."] * (now != "none")
        elif was != now:
            differences.append(f"{name} was {was} and is now {now}.")
    causes = [[cause.reservoirs for cause in one.alarm_causes] for one in (stored, again)]
    if earlier and not causes[0]:
        added += [f"The target of {', '.join(names)} causes a price event." for names in causes[1]]
    elif causes[0] != causes[1]:
        differences.append("The offer data alarms that cause a price event differ.")
    return Check(
        kind="verdict", subject="findings", differences=tuple(differences), corrections=tuple(added)
    )


def _finding_differences(stored: Investigation, again: Investigation) -> Iterator[str]:
    if stored.verdict != again.verdict:
        yield f"The verdict was {stored.verdict} and is now {again.verdict}."
    was, now = stored.unavoidable_mwh, again.unavoidable_mwh
    # The earlier method stopped once its bounds were within 0.01%.
    precision = 1e-4 if stored.run.schedule.by_earlier_method else 1e-6
    if abs(was - now) > CLEAN_MWH + precision * was:
        yield f"unavoidable_mwh was {was:,.3f} and is now {now:,.3f}."
    before, after = ({t.slack: t.outcome for t in x.operator_tests} for x in (stored, again))
    for slack in sorted(before.keys() | after.keys()):
        if before.get(slack) != after.get(slack):
            outcomes = before.get(slack, "missing"), after.get(slack, "missing")
            yield f"The operator's test of {slack} was {outcomes[0]} and is now {outcomes[1]}."
