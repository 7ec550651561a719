"""The demo's proposals, data query and annual report."""

from collections.abc import Mapping
from datetime import date

from pricing.rules import Rules
from scheduler.files import day_from_tables
from scheduler.settings import SolveOptions
from semweb.days.demo_rows import RULE_SET
from semweb.days.models import DayVersion
from semweb.days.store import store_day
from semweb.demo.conditions import between
from semweb.demo.loading import AS_OPERATED
from semweb.proposals import workflow
from semweb.queries import workflow as query_workflow
from semweb.queries.models import DataQuery
from semweb.reports.planning import start_report
from semweb.rulesets.models import RuleSet, built_in
from semweb.rulesets.store import create_rule_set
from semweb.runs.selection import DaySelection

_PROVEN = SolveOptions(solver="mip", time_limit_seconds=120)
_DERATED = "Cherry CCGT"
_NEXT_YEAR = date(2016, 1, 1)


def add_regulation(days: Mapping[str, DayVersion]) -> None:
    if DataQuery.objects.filter(original__in=days.values(), author=None).exists():
        return
    dates = sorted(version.day.trading_day for version in days.values())
    for draft in _proposals(dates[0], dates[-1], days["capacity_cut"].day.trading_day):
        workflow.submit(workflow.create(draft, user=None), user=None)
    _add_query(days[str(dates[0])])
    start_report(dates[0], dates[-1], user=None, sample_size=3, stress_days=2, options=_PROVEN)


def _proposals(first: date, last: date, cut_day: date) -> list[workflow.Draft]:
    hard = Rules().with_factors({"import_capacity": None, "export_capacity": None})
    note = "Transfer capacities are hard limits. Part of the demo, and never in force."
    return [
        workflow.Draft(
            "Uplift: alpha 0.1, beta 0.9",
            "The regulators consulted on these weights in SEM-14-022. Some weight on total revenue "
            "lowers what uplift costs consumers, at the price of a less even profile. The schedule "
            "does not change, so each day is only re-priced.",
            built_in(),
            {"uplift_alpha": 0.1, "uplift_beta": 0.9},
            DaySelection(first_day=first, last_day=last),
            _NEXT_YEAR,
            AS_OPERATED,
        ),
        workflow.Draft(
            "Mod_15_12: slacks on transfer capacity",
            "If an interconnector's capacity is cut after its nominations are fixed, no schedule "
            "can keep both. With these two slacks the day still gets a schedule and a price.",
            RuleSet.objects.filter(name=RULE_SET).first()
            or create_rule_set(RULE_SET, hard, None, user=None, note=note),
            {"penalties": {"import_capacity": "on", "export_capacity": "on"}},
            DaySelection(first_day=first, last_day=cut_day),
            _NEXT_YEAR,
            AS_OPERATED,
        ),
        workflow.Draft(
            "Energy limit factor from 38 to 147",
            "At 38, a shortage breaks energy limits before it shows as under-generation. Any "
            "factor above 146 reverses that order. The operator's paper for 2016 makes the case "
            "for 147 and asks for more testing first.",
            built_in(),
            {"penalties": {"energy_limit": 147}},
            DaySelection(first_day=first, last_day=last, which="events"),
            _NEXT_YEAR,
            _PROVEN,
        ),
    ]


def _add_query(original: DayVersion) -> None:
    tables = original.inputs.to_tables()
    tables["availability"] += [
        {"unit": _DERATED, "period": t + 1, "max_mw": 250} for t in between(15, 21)
    ]
    note = f"Synthetic demo: {_DERATED} de-rated from 15:00 to 21:00"
    corrected = store_day(
        day_from_tables(tables), original.day.name, user=None, note=note, current=False
    )
    query = query_workflow.record_query(
        original.day,
        _DERATED,
        "The unit was held to 250 MW from 15:00 to 21:00, and its availability did not say so.",
        user=None,
    )
    query_workflow.attach(query, corrected.version, user=None, batch=True)
