"""The stress tests of "MSP Software Penalty Cost Parameters: Proposed Values for 2016"."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from pricing.rules import Rules
from pricing.runs.run import Run
from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.model.instance import Instance
from scheduler.settings import SlackName

Tables = dict[str, Any]
# The paper raised the balance factors without saying how far. This passes the ramp's 292.
_ABOVE_THE_RAMP = 1000


class StressTest(NamedTuple):
    title: str
    description: str
    probes: tuple[SlackName, ...]  # The slacks that it puts under strain.
    change: Callable[[Tables, Instance, Run], None] | None = None
    factors: tuple[tuple[SlackName, float], ...] = ()


def _negative_demand(tables: Tables, instance: Instance, base: Run) -> None:
    t = int(instance.demand_mw[: instance.day.trading_periods].argmin())
    absorbed_mw = min(instance.lower_mw[instance.committed_units :, t].sum(), 0)
    tables["demand"][t]["schedule_demand_mw"] = float(absorbed_mw) - 100


def _slow_ramp(mw_per_period: float, tables: Tables, instance: Instance, base: Run) -> None:
    for link in _links(tables):
        link["ramp_mw_per_min"] = mw_per_period / instance.day.day.period_minutes
    _nominate(tables, instance, base)


def _capacity_cut(tables: Tables, instance: Instance, base: Run) -> None:
    """Each capacity falls to half the peak of the base run's flow."""
    for link in _links(tables):
        flow_mw = base.schedule.flow_mw[link["interconnector"]]
        for column, peak_mw in (("max_import_mw", max(flow_mw)), ("max_export_mw", -min(flow_mw))):
            link[column] = min(link[column], peak_mw / 2) if peak_mw > 0 else link[column]
    tables["transfer_capacity"] = []
    _nominate(tables, instance, base)


def _nominate(tables: Tables, instance: Instance, base: Run) -> None:
    """The base run's flows are fixed. Traders who were free to move would avoid any breach."""
    traders = {unit.unit for unit in instance.units if unit.kind == "interconnector"}
    kept = [row for row in tables.get("availability", []) if row["unit"] not in traders]
    tables["availability"] = kept + [
        {"unit": name, "period": period, "min_mw": mw, "max_mw": mw}
        for name in traders
        for period, mw in enumerate(base.schedule.msq_mw[name], 1)
    ]


def _links(tables: Tables) -> list[Tables]:
    if not tables.get("interconnectors"):
        raise InputError("This stress test needs an interconnector, and the day has none.")
    return list(tables["interconnectors"])


def _ramp_test(mw: int, *, raised: bool = False) -> StressTest:
    title = f"Interconnector ramp cut to {mw} MW a period"
    description = (
        f"The base run's flows become nominations, and every interconnector's flow may change by "
        f"only {mw} MW from one period to the next."
    )
    balance: tuple[SlackName, ...] = ()
    if raised:
        balance = "over_generation", "under_generation"
        title += ", balance factors raised"
        description += f" The over- and under-generation factors are {_ABOVE_THE_RAMP:,}."
    factors = tuple((slack, _ABOVE_THE_RAMP) for slack in balance)
    return StressTest(
        title, description, ("interconnector_ramp",), partial(_slow_ramp, mw), factors
    )


STRESS_TESTS = {
    "negative_demand": StressTest(
        "Demand forced negative",
        "In the period of lowest demand, demand falls 100 MW below all that exports and pumping "
        "could absorb.",
        ("over_generation",),
        _negative_demand,
    ),
    "interconnector_ramp_1": _ramp_test(1),
    "interconnector_ramp_1_raised": _ramp_test(1, raised=True),
    "interconnector_ramp_100": _ramp_test(100),
    "interconnector_ramp_100_raised": _ramp_test(100, raised=True),
    "transfer_capacity_cut": StressTest(
        "Transfer capacity cut, nominations unchanged",
        "The base run's flows become nominations, and each capacity falls to half their peak.",
        ("import_capacity", "export_capacity"),
        _capacity_cut,
    ),
    "energy_limit_147": StressTest(
        "Energy limit factor 147",
        "Just over twice the under-generation factor, so that the energy limit gives way later.",
        ("energy_limit",),
        factors=(("energy_limit", 147),),
    ),
}


def stressed(name: str, day: Day, rules: Rules, base: Run) -> tuple[Day, Rules]:
    """The day and rules to solve for one of STRESS_TESTS. `base` is a run of the unchanged day."""
    if name not in STRESS_TESTS:
        raise InputError(f"No stress test is called {name!r}. Use: {', '.join(STRESS_TESTS)}.")
    test, tables = STRESS_TESTS[name], day.to_tables()
    if test.change:
        test.change(tables, Instance(day, rules), base)
    return Day.model_validate(tables), rules.with_factors(dict(test.factors))
