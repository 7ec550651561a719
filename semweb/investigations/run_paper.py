"""What an investigation's paper says of its run."""

from collections.abc import Iterator
from dataclasses import replace

from pricing.findings.verdicts import focus_period
from pricing.investigations.results import OPERATOR_TEST_FACTOR
from pricing.wording import formats
from pricing.wording.labels import label
from scheduler.model.instance import Instance
from scheduler.settings import SLACK_NAMES
from semweb.investigations import paper_sections, steps
from semweb.investigations.models import StoredInvestigation
from semweb.investigations.period import PeriodView
from semweb.investigations.prices_chart import prices_chart
from semweb.runs.analyses.convex_hull import convex_hull_blocks
from semweb.runs.analyses.price_range import price_range_blocks
from semweb.runs.analyses.results import Analyses
from semweb.runs.charts import generation_chart
from semweb.runs.loose_bounds import loose_bound
from semweb.studies import penalty_page
from semweb.studies.what_if import what_ifs_of, what_ifs_table
from semweb.ui.papers import Blocks, Facts, Heading, Paper, Section, finding_blocks
from semweb.ui.tables import Column, Table

_VERDICTS = [
    (
        "Infeasible",
        "The least violation is proven above zero. Only its total is proven; the periods and kinds "
        "shown are this run's.",
    ),
    (
        "Economic",
        "A schedule without slack exists, but one with slack is proven cheaper with its penalties.",
    ),
    (
        "Solver artefact",
        "A schedule without slack costs no more than this run, and MIP finds no cheaper one with "
        "slack.",
    ),
    ("Clean", "The run uses no slack."),
    ("Undetermined", "The time limit came before the proof."),
]


def run_paper(study: StoredInvestigation) -> Paper:
    run = study.its_run
    day, version = run.day, run.version
    instance = Instance(version.inputs, run.rules)
    when = f"{day.trading_day:%A} {formats.calendar_date(day.trading_day)}"
    analyses = Analyses(run)
    return Paper(
        study.title,
        series=str(run),
        subtitle=f"{day.name}: {when}, {day.run_type}, {version.label}.",
        file_name=f"run-{run.pk}",
        notices=list(_notices(study)),
        finding=study.verdict_finding,
        clock=version.clock,
        sections=[
            Section("The event", [*paper_sections.period_tables(study), prices_chart(study)]),
            Section("Why the price was what it was", _price(study, instance)),
            Section(
                "What changed", [*paper_sections.what_changed(run, instance), generation_chart(run)]
            ),
            Section("The evidence for the verdict", _evidence(study)),
            Section("What the event cost", paper_sections.event_cost(study)),
            Section("Does the price hang on the schedule?", price_range_blocks(analyses)),
            Section("Convex-hull prices", convex_hull_blocks(analyses)),
            Section("Sweeps and binding points", _sweeps(study)),
            Section("What-ifs tested", _what_ifs(study)),
            Section("Method", _method()),
        ],
    )


def _notices(study: StoredInvestigation) -> Iterator[str]:
    version = study.its_run.version
    if version.synthetic:
        yield "Synthetic data, which says nothing about the real market."
    if version.is_scenario:
        yield "This is a scenario, and not the day's own data."
    if words := study.its_run.superseded_in_words:
        yield words
    if study.its_run.by_earlier_method:
        yield "The run was priced by an earlier method. Run the day again for the corrected prices."
    if not study.finished:
        yield "This investigation has not finished. The report holds the steps that had ended."


def _price(study: StoredInvestigation, instance: Instance) -> Blocks:
    focus = PeriodView(study.its_run, focus_period(study.its_run.result))
    why = focus.why
    yield Heading(f"The price at {focus.time}")
    yield from finding_blocks(focus.finding)
    if why.lines:
        move = "give up one MW" if why.basis == "less" else "serve one MW more"
        words = f"The raw shadow price is the cheapest way to {move}, with the commitment fixed."
        yield f"{words} In figures: {focus.arithmetic}." if focus.arithmetic else words
        yield replace(focus.lines, title="What sets the shadow price")
    if why.uplift_causes:
        yield (
            "Each unbroken spell of operation must earn its costs, and uplift pays what the shadow "
            "price does not. These spells would otherwise fall short."
        )
        yield replace(focus.uplift, title="Who causes the uplift")
    if held := focus.hindrances:
        notes = {
            "A tinted row follows from the solver's choice, and not from the day's data.": any(
                one.by_solver for one in held
            ),
            "An unavailable unit counts at its usual capacity.": any(
                one.reason.startswith("Unavailable") for one in held
            ),
        }
        yield " ".join(note for note, applies in notes.items() if applies)
        columns = [Column("Reason"), Column("Units")]
        yield Table(
            f"Why the units gave no {why.direction} at {focus.time}",
            [*columns, Column("Output", "MW", 0), Column("Held back", "MW", 0)],
            [(one.reason, one.units, one.output_mw, one.unused_mw) for one in held],
            marked={at for at, one in enumerate(held) if one.by_solver},
        )
    yield Heading("The penalty price, and the Code")
    yield from paper_sections.penalty_prices(study, instance)


def _evidence(study: StoredInvestigation) -> Blocks:
    rows = [
        (step.title, step.figure, step.text, step.run and f"Run {step.run.pk}")
        for step in steps.steps_of(study)
    ]
    yield Table("The steps", [*map(Column, ("Step", "Result", "Detail", "Run"))], rows)
    runs = steps.runs_table(study)
    # With its role, a run's number is enough, and the table then fits the page.
    yield replace(
        runs,
        columns=runs.columns[1:],
        rows=[(f"{name.partition(':')[0]}: {role}", *rest) for role, name, *rest in runs.rows],
    )
    yield loose_bound(study.its_run)
    if (tests := steps.operator_table(study)).rows:
        yield (
            f"In the operator's test, each factor in use is raised alone to "
            f"{OPERATOR_TEST_FACTOR:,}, and the same solver runs again. Slack that stays is "
            "recorded as infeasibility."
        )
        yield tests
    focus = PeriodView(study.its_run, focus_period(study.its_run.result))
    if focus.missed:
        yield (
            "The better schedule commits these units differently. Relief is the most that the unit "
            "then helps while this run uses slack."
        )
        yield focus.switches


def _sweeps(study: StoredInvestigation) -> Blocks:
    if not (found := penalty_page.studies_of(study.its_run)):
        return
    yield (
        "A sweep solves the day again at many values of one penalty factor. The binding point is "
        "the factor below which the slack is used to save money. The cap point is the factor at "
        "which the penalty alone would put the price at the cap."
    )
    yield penalty_page.studies_table(found)
    for one in found:
        if finding := penalty_page.finding_of(one):
            yield Heading(str(one))
            yield from finding_blocks(finding)
            if not one.stress_test and one.results.points:
                yield penalty_page.sweep_context(one)["chart"]


def _what_ifs(study: StoredInvestigation) -> Blocks:
    if what_ifs := what_ifs_of(study.its_run):
        yield "The day was changed and solved again. These runs play no part in the verdict."
        yield what_ifs_table(what_ifs, study.its_run.version.currency)
    for one in what_ifs:
        yield Heading(one.title)
        yield from finding_blocks(one.finding)


def _method() -> Blocks:
    yield (
        "The System Marginal Price (SMP) is the shadow price, which is the cost of one more MWh, "
        "plus uplift, which recovers start and no-load costs. It is held between a floor and a "
        "cap. A unit's Market Schedule Quantity (MSQ) is its output in the schedule. Lagrangian "
        "relaxation (LR) is a fast way to find a schedule, and mixed-integer programming (MIP) "
        "also proves how far from the best its schedule can be, which is called the gap."
    )
    yield (
        "Where a schedule cannot or does not keep a limit, the market's software breaks it at a "
        "penalty, and the amount is called slack. The operator tests such a run by raising the "
        "penalty and seeing whether the slack stays. That cannot tell an impossible day from a "
        "solver that missed a schedule, so the least violation over every possible commitment is "
        "also found, with a proven bound. These are the possible verdicts."
    )
    yield Facts(_VERDICTS)


def run_record(study: StoredInvestigation) -> list[tuple[str, str]]:
    run, options = study.its_run, study.options
    version, penalties = run.version, run.rules.penalties
    factors = ", ".join(
        f"{label(s)} {formats.number(penalties[s].factor) if penalties[s].enabled else 'off'}"
        for s in SLACK_NAMES
    )
    limits = f"{formats.percent(options.gap)} within {formats.duration(options.time_limit_seconds)}"
    return [
        ("Input", f"{version}{'; synthetic data' * version.synthetic}"),
        ("Input SHA-256", version.content_hash),
        ("Run", f"{run}; {run.solver_version}"),
        ("Penalty factors", factors),
        ("Each solve", f"A gap of {limits}. Every schedule shown passed an independent audit."),
    ]
