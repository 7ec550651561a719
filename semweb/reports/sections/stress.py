"""Ordinary days, put under strain until a limit breaks."""

from pricing.penalties.annual_review import StressOutcome
from pricing.penalties.stress import STRESS_TESTS
from pricing.wording.formats import mwh, price_unit, symbol
from pricing.wording.labels import label
from pricing.wording.phrases import listed
from scheduler.schedule import CLEAN_MWH
from scheduler.settings import SLACK_NAMES
from semweb.reports.results import Results
from semweb.reports.sections import lower
from semweb.ui.papers import Blocks, Conclusion, Heading, Sheet
from semweb.ui.tables import Column, Table

TITLE = "Stress tests"
_WHICH_DAYS = {
    "energy_limit_147": " The factor can matter only where an energy limit is in play, so the test "
    "takes the days that broke one, and then sampled days that reached one."
}


def write(results: Results) -> Blocks:
    yield (
        "Some limits are seldom or never broken in the market, so ordinary days are changed to "
        "put them under strain. Where the slack under strain is used, its factor is raised to "
        "10,000 and the day is solved again. If the slack stays, its price was not the reason."
    )
    if not results.stress:
        yield Conclusion("No day was put under strain.")
        return
    for name, test in STRESS_TESTS.items():
        if outcomes := results.stress.get(name):
            yield Heading(test.title)
            yield test.description + _WHICH_DAYS.get(name, "")
            yield _table(results, name, outcomes)
            yield Conclusion(_conclusion(results, name, [outcome for _, outcome in outcomes]))
    if "energy_limit_147" not in results.stress:
        yield "No day broke or reached an energy limit, so the factor of 147 was not tested."
    columns = [Column("Test"), Column("Day"), *(Column(label(s), "MWh") for s in SLACK_NAMES)]
    rows = [
        (name, results.days[key].name, *(outcome.slack_mwh.get(s, 0) for s in SLACK_NAMES))
        for name, outcomes in results.stress.items()
        for key, outcome in outcomes
        if not outcome.remark
    ]
    yield Sheet(Table("Stress tests in figures", columns, rows))


def _table(results: Results, name: str, outcomes: list[tuple[str, StressOutcome]]) -> Table:
    unit, money = price_unit(results.currency), symbol(results.currency)
    columns = {
        "stays_at_10_000": Column("Stays at 10,000"),
        "ramp_bound_periods": Column("Ramp binds", "periods"),
        "lowest_shadow_price": Column("Lowest shadow", unit, 2),
        "highest_shadow_price": Column("Highest shadow", unit, 2),
        "cost_change": Column("Cost change", money, 0, signed=True),
        "gap_money": Column("Solver's gap", money, 0),
    }
    if "interconnector_ramp" not in STRESS_TESTS[name].probes:
        del columns["ramp_bound_periods"]
    compared = name == "energy_limit_147"
    if compared:
        del columns["lowest_shadow_price"], columns["stays_at_10_000"]
    rows = [
        (
            results.labels[key],
            *[_slack_in_words(one.base_slack_mwh)] * compared,
            one.remark or _slack_in_words(one.slack_mwh),
            *(None if one.remark else getattr(one, field) for field in columns),
        )
        for key, one in outcomes
    ]
    headings = [Column("Day"), *[Column("Slack before")] * compared, Column("Slack used")]
    headings += columns.values()
    return Table(STRESS_TESTS[name].title, headings, rows)


def _slack_in_words(used: dict[str, float] | None) -> str | None:
    if used is None:
        return None
    return "; ".join(f"{label(s)} {mwh(used[s])}" for s in SLACK_NAMES if s in used) or "None"


def _on(count: int, total: int) -> str:
    if total == 1:
        return "on that day" if count else "on no day"
    if count == total:
        return "on both days" if total == 2 else f"on all {total:,} days"
    return f"on {count:,} of the {total:,} days" if count else "on no day"


def _conclusion(results: Results, name: str, outcomes: list[StressOutcome]) -> str:
    ran, probes = [one for one in outcomes if not one.remark], STRESS_TESTS[name].probes
    if not ran:
        return "The test gave a schedule on no day."
    if name == "energy_limit_147":
        return _at_147(ran)
    days, slack = len(ran), " or ".join(map(lower, probes))
    stays = [one.stays_at_10_000 for one in ran if one.stays_at_10_000 is not None]
    words = [f"The {slack} slack was used {_on(len(stays), days)}."]
    if stays and all(stays):
        words.append("It stayed at 10,000, so its price was not the reason.")
    elif stays:
        words.append(
            f"At 10,000 it went {_on(stays.count(False), days)}: there it had been cheaper than "
            "another schedule or another slack."
        )
    if others := [s for s in SLACK_NAMES if s not in probes and any(s in o.slack_mwh for o in ran)]:
        words.append(f"Also used: {listed([lower(other) for other in others])}.")
    if name == "negative_demand":
        floor = sum(one.lowest_shadow_price == results.report.rules.price_floor for one in ran)
        words.append(f"The shadow price reached the floor {_on(floor, days)}.")
    elif "interconnector_ramp" in probes:
        bound = sum(one.ramp_bound_periods > 0 for one in ran)
        words.append(f"The ramp was binding {_on(bound, days)}.")
    return " ".join(words)


def _at_147(ran: list[StressOutcome]) -> str:
    def total(slack: str, *, base: bool) -> float:
        return sum(((o.base_slack_mwh if base else o.slack_mwh) or {}).get(slack, 0) for o in broke)

    broke = [one for one in ran if "energy_limit" in (one.base_slack_mwh or {})]
    words = ["No day tested broke an energy limit, so the order of breach was not put to the test."]
    if broke:
        moves = [
            f"{lower(slack)} slack from {mwh(before)} to {mwh(after)}"
            for slack in reversed(SLACK_NAMES)
            for before, after in [(total(slack, base=True), total(slack, base=False))]
            if abs(after - before) >= CLEAN_MWH
        ]
        effect = f"147 takes {listed(moves)}" if moves else "147 leaves the slack as it was"
        days = "day" if len(broke) == 1 else f"{len(broke):,} days"
        words = [f"On the {days} that broke an energy limit, {effect}."]
    same = sum(abs(one.cost_change or 0) <= (one.gap_money or 0) + 0.01 for one in ran)
    words.append(f"Production cost was the same, within the solver's gap, {_on(same, len(ran))}.")
    return " ".join(words)
