"""What a sweep says of a penalty factor, and what a stress test does to a day."""

from collections.abc import Sequence

from pricing.findings.comparison import Side, comparison_finding, numbered
from pricing.findings.finding import Figure, Finding
from pricing.findings.runs import slack_mwh
from pricing.penalties.results import BindingPoint, Scaling, SweepPoint
from pricing.penalties.studies import scaling
from pricing.rules import Rules
from pricing.wording import formats
from pricing.wording.labels import Tone, label
from pricing.wording.phrases import counted, holding, listed
from scheduler.settings import MAX_OFFER_MULTIPLE, SolveOptions


def sweep_finding(
    point: BindingPoint,
    rules: Rules | None = None,
    options: SolveOptions | None = None,
    solves: Sequence[SweepPoint] = (),
) -> Finding:
    """The current factor, weighed against its binding point. `solves` are the sweep's points."""
    rules, options = rules or Rules(), options or SolveOptions()
    scale, most = scaling(point.slack, [point], rules), rules.poorly_scaled_multiple
    headline, tone = _weighed(point, scale)
    stopped = sum("time_limit" in (one.status, (one.like_for_like or one).status) for one in solves)
    limits = {
        f"The binding point was found at a gap of {formats.percent(options.gap)}, so the true one "
        "may be higher.": not point.exact and not _is_cut_short(point),
        f"A factor above {formats.number(most / MAX_OFFER_MULTIPLE)} is poorly scaled: its price "
        f"is above {formats.number(most)} times the max offer.": (
            scale.poorly_scaled or scale.held_to_scale
        ),
        f"The time limit cut short {counted(stopped, 'solve')} of the sweep.": stopped,
    }
    return Finding(headline=headline, tone=tone, figures=_figures(point), limits=holding(limits))


def _figures(point: BindingPoint) -> tuple[Figure, ...]:
    multiple = formats.number(point.current_factor * MAX_OFFER_MULTIPLE)
    price = f"its price is {multiple} \N{MULTIPLICATION SIGN} the max offer"
    pays = "or more" if _is_cut_short(point) else "the slack pays below it"
    capped, paper = "the penalty alone gives PCAP", "the operator's paper has 2"
    return (
        Figure(
            name="Current factor", value=point.current_factor, note=price, term="penalty_factor"
        ),
        Figure(
            name="Binding point",
            value=point.factor,
            note=pays if point.factor else "",
            term="binding_point",
        ),
        Figure(name="Margin", value=point.margin_orders, unit="orders", decimals=2, note=paper),
        Figure(name="Cap point", value=point.cap_point, note=capped, term="cap_point"),
    )


def _is_cut_short(point: BindingPoint) -> bool:
    return point.upper_factor is None and bool(point.factor or not point.exact)


def _weighed(point: BindingPoint, scale: Scaling) -> tuple[str, Tone]:
    name, factor = label(point.slack).lower(), formats.number(point.factor)
    if _is_cut_short(point) and point.factor:
        return f"The time limit came first: the binding point is {factor} or more.", "neutral"
    if _is_cut_short(point):
        return "The time limit came before the binding point was found.", "neutral"
    if point.factor is None or point.margin_orders is None:
        never = "never pays on this day: no factor, however low, draws more of it."
        return f"The {name} slack {never}", "good"
    orders = f"{abs(point.margin_orders):.2f} orders of magnitude"
    pays = f"The {name} slack pays below a factor of {factor}"
    pays += f", for {formats.mwh(point.extra_mwh)}." if point.extra_mwh else "."
    current = f"The current {formats.number(point.current_factor)} is"
    if scale.slivers:
        sliver = "So small a sliver is no guide to the factor."
        return f"{pays} {sliver} {current} {orders} above it, so it is not economic.", "good"
    above = f"{pays} {current} {orders} above that"
    if scale.marginal:
        marginal = "That is marginal, and calls for no change."
        return f"{above}, against a yardstick of two. {marginal}", "info"
    if point.margin_orders > 2 and scale.poorly_scaled:
        return f"{above}: not economic, but poorly scaled.", "warning"
    if point.margin_orders > 2:
        return f"{above}: well scaled and not economic.", "good"
    advice = f"This day calls for {formats.number(scale.recommended_factor)}."
    if scale.held_to_scale:
        advice = "No well-scaled factor stands two orders above it."
    if point.margin_orders < 0:
        return f"{pays} {current} below that, so it is economic. {advice}", "bad"
    return f"{pays} {current} only {orders} above that, short of two. {advice}", "warning"


def stress_finding(base: Side, stressed: Side) -> Finding:
    """How the use of slack changes between a day's run and the run under stress."""
    runs = numbered([base, stressed])
    before, after = (slack_mwh(one.day, one.run) for one in runs)
    changes = [
        f"{label(slack).lower()} slack goes from {formats.mwh(before.get(slack, 0))} to "
        f"{formats.mwh(after.get(slack, 0))}"
        for slack in dict.fromkeys([*after, *before])
        if abs(after.get(slack, 0) - before.get(slack, 0)) >= 0.001
    ]
    prices = comparison_finding(runs)
    absorbed = "The day absorbs this stress: its use of slack does not change."
    return Finding(
        headline=f"Under this stress {listed(changes)}." if changes else absorbed,
        tone="warning" if changes else "good",
        reasons=(prices.headline, *prices.reasons),
        limits=prices.limits,
    )
