"""Which limit gives way first."""

from pricing.penalties.annual_review import energy_limit_turning_point
from pricing.penalties.results import BreachOrder
from pricing.wording.formats import number
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from semweb.reports.results import Results
from semweb.reports.sections import lower
from semweb.ui.papers import Blocks, Conclusion
from semweb.ui.tables import Column, Table

TITLE = "Breach order"


def write(results: Results) -> Blocks:
    yield (
        "When something must give, the solver breaks the limit that is cheapest for the relief it "
        "brings. Under-generation should give way first in a shortage, and over-generation in a "
        "surplus. The order is computed from the cost of 1 MW of relief for one period, given in "
        "brackets as a factor. It is then observed on a small synthetic day with four ways out, by "
        "making each limit hard once it has been broken."
    )
    if not results.orders:
        yield Conclusion("The experiment gave no result.")
        return
    places = ("First", "Second", "Third", "Fourth")
    rows = [
        (label(order.direction), how, *names, *[None] * (len(places) - len(names)))
        for order in results.orders
        for how, names in _ways(order)
    ]
    yield Table(
        "The order in which limits give way", [*map(Column, ("Case", "Method", *places))], rows
    )
    yield Conclusion(" ".join(_remarks(results)))


def _ways(order: BreachOrder) -> list[tuple[str, list[str]]]:
    computed = [f"{label(name)} ({number(order.relief_factor[name])})" for name in order.computed]
    observed = f"Observed, {counted(order.periods, 'period')}", [*map(label, order.observed)]
    return [("Computed", computed), observed] if order.periods == 1 else [observed]


def _remarks(results: Results) -> list[str]:
    rules = results.report.rules
    penalties, hours = rules.penalties, results.period_hours
    firsts: dict[str, list[str]] = {}
    for order in results.orders:
        if order.periods == 1 and order.computed:
            firsts.setdefault(lower(order.computed[0]), []).append(f"a {order.direction}")
    remarks = [f"The {slack} slack is used first in {listed(s)}." for slack, s in firsts.items()]
    if not penalties.under_generation.enabled:
        return remarks
    if penalties.energy_limit.enabled:
        turn = energy_limit_turning_point(rules, hours)
        remarks.append(
            f"An energy limit is broken by the MWh, and 1 MW for one period is {number(hours)} "
            f"MWh, so it goes before under-generation at any factor below {number(turn)}."
        )
    if penalties.interconnector_ramp.enabled:
        periods = penalties.interconnector_ramp.factor / penalties.under_generation.factor
        remarks.append(
            "One breach of an interconnector's ramp relieves every later period, so it goes before "
            f"under-generation in a shortage that lasts more than {number(periods)} periods."
        )
    return remarks
