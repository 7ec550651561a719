"""The table that the regulators decide on."""

from pricing.penalties.annual_review import energy_limit_turning_point
from pricing.penalties.results import Scaling
from pricing.wording.formats import number
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from scheduler.settings import MAX_OFFER_MULTIPLE, SlackName
from semweb.reports.results import Results
from semweb.reports.sections import lower
from semweb.ui.papers import Blocks
from semweb.ui.tables import Column, Table

TITLE = "Recommendations"


def headline(results: Results) -> str:
    moves = [
        f"the {lower(slack)} factor from {number(one.current_factor)} to "
        + number(one.recommended_factor)
        for slack, one in results.scalings.items()
        if one.recommended_factor != one.current_factor
    ]
    if "tie_breaking_adder" in results.changes:
        moves.append(f"the tie-breaking adder to {number(results.adder.recommended)}")
    year = results.report.year
    if results.published and not results.has_offers:
        return (
            f"This report proposes no change for {year}. It rests on published prices alone, and "
            "the penalties can be tested only on days with offers."
        )
    if not results.binding:
        return "No binding point was measured, so this report recommends nothing on the penalties."
    words = [f"Keep every value for {year}."]
    if moves:
        words = [f"Raise {listed(moves)} for {year}, and keep the other values."]
    for slack, one in results.scalings.items():
        if one.economic:
            words.append(f"The {lower(slack)} slack pays at its current factor.")
        elif one.marginal:
            words.append(
                f"The {lower(slack)} factor is a marginal case, {one.margin_orders:.2f} orders of "
                "magnitude above its largest binding point."
            )
        elif one.held_to_scale:
            words.append(f"No well-scaled {lower(slack)} factor has a margin of two orders.")
    if len(words) == 1 and not moves:
        words.append("No penalty was cheap enough to be used for economic reasons.")
    return " ".join(words)


def rule_behind(results: Results, slack: SlackName) -> str:
    one: Scaling = results.scalings[slack]
    points = results.points(slack).values()
    if not results.report.rules.penalties[slack].enabled:
        return "Not tested: this slack is off, so its limit is hard."
    if not points:
        return "Not tested: no day gave a binding point."
    kept = one.recommended_factor == one.current_factor
    why = "it pays at the current factor" if one.economic else "the margin is under two orders"
    if one.binding_point is None and one.slivers:
        words = "Keep: it pays only for slivers, and not at the current factor."
    elif one.binding_point is None and any(point.upper_factor is None for point in points):
        words = "Keep: no factor was found at which it pays, though time ran out on some days."
    elif one.binding_point is None:
        words = f"Keep: it pays at no factor on the {counted(len(points), 'day')} tested."
    elif one.held_to_scale and kept:
        words = f"Keep: {why}, but any higher factor is poorly scaled."
    elif one.held_to_scale:
        words = f"Raise to the highest well-scaled factor: {why}."
    elif not kept:
        words = f"Raise to 100 times the largest binding point: {why}."
    elif one.marginal:
        words = "Keep: marginal. The margin is two orders, to two significant figures."
    else:
        words = "Keep: the margin is over two orders."
    return words + " The current factor is poorly scaled." * one.poorly_scaled


def write(results: Results) -> Blocks:
    rules, adder, year = results.report.rules, results.adder, results.report.year
    if not results.has_offers:
        yield (
            "No day's offers are stored for this period. Binding points, verdicts and stress tests "
            f"all need them, so the current values stand for {year} untested."
        )
        values = [(label(slack), one.current_factor) for slack, one in results.scalings.items()]
        values.append(("Tie-breaking adder", rules.tie_breaking_adder))
        yield Table("Current values", [Column("Parameter"), Column("Value")], values)
        return
    rows: list[tuple[object, ...]] = [
        (
            *(label(slack), one.current_factor, one.recommended_factor),
            *(one.binding_point, one.margin_orders, rule_behind(results, slack)),
        )
        for slack, one in results.scalings.items()
    ]
    rule = "Keep: it still shows" if adder.is_resolved else "Raise to the least that shows"
    rule += " in the seventh significant figure of every price."
    rows.append(
        ("Tie-breaking adder", rules.tie_breaking_adder, adder.recommended, None, None, rule)
    )
    columns = [
        Column("Parameter"),
        Column("Current"),
        Column(f"Proposed for {year}"),
        Column("Binding point", "largest"),
        Column("Margin", "orders", 2),
        Column("Rule"),
    ]
    changed = {at for at, row in enumerate(rows) if row[1] != row[2]}
    yield Table("Current and recommended values", columns, rows, marked=changed)
    yield from _cautions(results)
    yield from _energy_limit_order(results)


def _energy_limit_order(results: Results) -> Blocks:
    penalties = results.report.rules.penalties
    if not (results.days and penalties.energy_limit.enabled and penalties.under_generation.enabled):
        return
    turn = energy_limit_turning_point(results.report.rules, results.period_hours)
    if penalties.energy_limit.factor <= turn:
        broken = sum("energy_limit" in run.slack_mwh for _, run in results.event_runs)
        yield (
            f"One choice is left to the regulators. At {number(penalties.energy_limit.factor)}, a "
            "shortage breaks an energy limit before it shows as under-generation; a factor of "
            f"{number(int(turn) + 1)} would reverse that order. An energy limit was broken in "
            f"{counted(broken, 'market run') if broken else 'no market run'} of this period."
        )


def _cautions(results: Results) -> Blocks:
    scalings = results.scalings
    raised = [slack for slack, s in scalings.items() if s.recommended_factor != s.current_factor]
    if marginal := [lower(slack) for slack, one in scalings.items() if one.marginal]:
        yield (
            f"The {listed(marginal)} margin rounds to two orders. That yardstick is something the "
            "operator has observed, and not a rule of the Code. So a margin this close to it calls "
            "for another look next year, and not for a change."
        )
    if safe := [lower(slack) for slack in raised if not scalings[slack].economic]:
        yield (
            f"For {listed(safe)}, the current factor is above every binding point found, so on "
            "these days it was never cheap enough to be used for economic reasons. What it lacks "
            "is the margin of two orders of magnitude."
        )
    if cheap := [lower(slack) for slack, one in scalings.items() if one.economic]:
        yield (
            f"For {listed(cheap)}, the current factor is below a binding point. On that day it is "
            "cheaper to break the limit than to keep it, which N.17.4 does not allow."
        )
    if held := [lower(slack) for slack, one in scalings.items() if one.held_to_scale]:
        most = results.report.rules.poorly_scaled_multiple / MAX_OFFER_MULTIPLE
        yield (
            f"A factor above {number(most)} is poorly scaled, so for {listed(held)} no value is "
            "both well scaled and two orders above the binding point."
        )
    passed = {
        low: [
            lower(high)
            for high, other in scalings.items()
            if scalings[low].current_factor < other.current_factor
            and scalings[low].recommended_factor > other.recommended_factor
        ]
        for low in raised
    }
    if overtaken := [f"{lower(s)} would pass {listed(by)}" for s, by in passed.items() if by]:
        yield (
            f"Each recommendation is made on its own. Together they change which limit gives way "
            f"first: {'; '.join(overtaken)}. Test them as one proposal before adopting them."
        )
