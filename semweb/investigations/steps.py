"""The four steps of an investigation, each with its state and what it showed."""

from typing import Literal, NamedTuple

from django.utils.text import capfirst

from pricing.findings.runs import long_reservoir_breaches
from pricing.investigations.results import OPERATOR_TEST_FACTOR
from pricing.regulation.impact import as_mwh
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import listed
from scheduler.schedule import CLEAN_MWH
from semweb.investigations.models import StoredInvestigation
from semweb.runs.models import StoredRun
from semweb.ui.tables import Column, Table

State = Literal["done", "not_needed", "waiting", "stopped"]


class Step(NamedTuple):
    title: str
    state: State
    figure: str
    text: str
    run: StoredRun | None = None


def steps_of(study: StoredInvestigation) -> list[Step]:
    return [
        _solved("The run", study.its_run),
        _least_violation(study),
        _operator_test(study),
        _mip_rerun(study),
    ]


def _solved(title: str, run: StoredRun) -> Step:
    clean = run.result.schedule.is_clean
    low, high = (formats.money(p, run.version.currency, 2) for p in (run.lowest_smp, run.peak_smp))
    text = f"{run.description}. SMP from {low} to {high}."
    if run.solver_status == "time_limit":
        text += " The time limit stopped it."
    figure = "No slack" if clean else f"{formats.mwh(run.violation_mwh)} of slack"
    if stretches := long_reservoir_breaches(run.version.inputs, run.result):
        figure = f"Reservoir too {'low' if stretches[0].too_low else 'high'}"
    return Step(title, "done", "Alarm only" if clean and _alarmed(run) else figure, text, run)


def _alarmed(run: StoredRun) -> bool:
    return "offer_data_alarm" in run.event_kinds


def _open(study: StoredInvestigation, title: str, plan: str) -> Step:
    if study.is_working:
        return Step(title, "waiting", "To come", plan)
    return Step(title, "stopped", "Out of time" if study.finished else "Not run", plan)


def _least_violation(study: StoredInvestigation) -> Step:
    title, least = "Least-violation proof", study.findings.least_violation_mwh
    if study.findings.run.schedule.is_clean:
        return Step(title, "not_needed", "Not needed", "The run itself keeps every limit.")
    if least is None:
        return _open(study, title, "Finds the least violation that any commitment allows.")
    lower, upper = least.lower or 0, least.upper
    if upper is not None and upper < CLEAN_MWH:
        return Step(title, "done", "None unavoidable", "A schedule that keeps every limit exists.")
    best = "" if upper is None else f" The best found has {formats.mwh(upper)}."
    if lower < CLEAN_MWH:
        return Step(title, "stopped", "Not proven", f"The time limit came first.{best}")
    text = "Proven over every possible commitment, whatever it costs."
    if long_reservoir_breaches(study.its_run.version.inputs, study.its_run.result):
        text += f" Counted again in each period, the least violation is {formats.mwh(lower)}."
        return Step(title, "done", "Unavoidable", text)
    if upper is not None and upper - lower < 0.01:
        return Step(title, "done", f"{formats.proven_mwh(lower)} unavoidable", text)
    return Step(title, "done", f"At least {formats.mwh(lower)}", text + best)


def _operator_test(study: StoredInvestigation) -> Step:
    title, found = "Operator's test", study.findings
    if found.run.schedule.is_clean:
        return Step(title, "not_needed", "Not needed", "No penalty is in use, so none is raised.")
    if not found.operator_tests:
        return _open(study, title, f"Raises each factor in use to {OPERATOR_TEST_FACTOR:,}.")
    day, parts = study.its_run.version.inputs, []
    for test in found.operator_tests:
        left = formats.mwh(as_mwh(day, test.slack, test.after.get(test.slack, 0)))
        name = label(test.slack).lower()
        summed = test.slack == "energy_limit" and long_reservoir_breaches(day, test.run)
        outcomes = {
            "infeasibility": f"{name} slack stays" if summed else f"{left} of {name} slack stays",
            "economic": f"{name} slack goes",
            "displaced": f"{name} slack gives way to another",
        }
        parts.append(outcomes[test.outcome])
    text = f"At a factor of {OPERATOR_TEST_FACTOR:,}, {listed(parts)}."
    left_out = [label(step).lower() for step in found.timed_out if step != "mip"]
    text += f" Out of time for {listed(left_out)}." if left_out else ""
    more = len(found.operator_tests) < len(found.run.schedule.slack_totals) and study.is_working
    said = ", ".join(dict.fromkeys(test.outcome for test in found.operator_tests))
    run = study.step_runs[found.operator_tests[0].slack]
    return Step(title, "waiting" if more else "done", capfirst(said), text, run)


def _mip_rerun(study: StoredInvestigation) -> Step:
    title, run = "MIP re-run", study.step_runs.get("mip_run")
    if run is None:
        return _open(study, title, "Solves the day again with MIP, at the same factors.")
    if run == study.its_run:
        return Step(title, "not_needed", "Not needed", "The run itself is MIP, within its gap.")
    return _solved(title, run)


def runs_of(study: StoredInvestigation) -> dict[StoredRun, str]:
    """Each distinct run of the study, with the part that it plays."""
    roles = {study.its_run: "This run"}
    least = "Least violation" if study.verdict == "infeasible" else "Clean schedule"
    names = {"mip_run": "MIP re-run", "clean_run": least}
    for step, run in study.step_runs.items():
        roles.setdefault(run, names.get(step, "Operator's test"))
    if study.its_run.first_run:
        roles[study.its_run.first_run] = "Replaced by this run"
    return roles


def operator_table(study: StoredInvestigation) -> Table:
    day, found = study.its_run.version.inputs, study.findings
    rows = [
        (
            label(test.slack),
            study.its_run.rules.penalties[test.slack].factor,
            as_mwh(day, test.slack, test.before[test.slack]),
            as_mwh(day, test.slack, test.after.get(test.slack, 0)),
            test.run.schedule.violation_mwh,
            label(test.outcome),
            None
            if found.verdict_on(test.slack) == "undetermined"
            else "Disagrees"
            if test in found.disagreements
            else "Agrees",
        )
        for test in found.operator_tests
    ]
    columns = [
        *(Column("Slack"), Column("Factor"), Column("Before", "MWh", 1)),
        Column(f"At {OPERATOR_TEST_FACTOR:,}", "MWh", 1),
        *(
            Column("All slack after", "MWh", 1),
            Column("Operator records"),
            Column("With the verdict"),
        ),
    ]
    return Table("Operator's test", columns, rows)


def runs_table(study: StoredInvestigation) -> Table:
    currency = study.its_run.version.currency
    money, price = formats.symbol(currency), formats.price_unit(currency)
    rows = [
        (
            *(role, str(run), run.violation_mwh, run.peak_smp, run.lowest_smp, run.mean_smp),
            *(run.production_cost, run.objective, run.gap_money),
        )
        for run, role in runs_of(study).items()
    ]
    columns = [
        *(Column("Step"), Column("Run"), Column("Slack", "MWh", 1)),
        *(Column(f"{name} SMP", price, 2) for name in ("Peak", "Lowest", "Mean")),
        *(Column(name, money, 0) for name in ("Production cost", "With penalties", "Gap")),
    ]
    return Table("Runs side by side", columns, rows)
