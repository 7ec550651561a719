"""The trade-off between the two price rules, and what looking ahead is worth, in words."""

from collections.abc import Sequence

from pricing.findings.finding import Figure, Finding
from pricing.mio.result import MioResult, Totals
from pricing.wording import formats
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from scheduler.day import Day
from scheduler.errors import InputError
from scheduler.schedule import Schedule


def mio_finding(
    day: Day, results: Sequence[MioResult], schedule: Schedule | None = None
) -> Finding:
    """Of one dispatch, or of a comparison: incremental, highest slice, single interval, others.

    `schedule` is the one whose commitment they kept.
    """
    currency, first = day.day.currency, results[0].totals
    if len(results) == 1:
        rule = label(results[0].options.rule).lower()
        paid, mean = (
            formats.money(first.loads_pay, currency),
            formats.price(first.mean_price, currency),
        )
        return Finding(
            headline=f"Under the {rule} rule, loads pay {paid}, at a mean price of {mean}.",
            figures=totals_figures(first, currency),
            limits=_limits(results, schedule, "this rule"),
        )
    if [one.options.rule for one in results[:2]] != ["incremental", "highest_slice"]:
        raise InputError("Give the incremental rule first, and then the highest slice.")
    highest = results[1].totals
    reasons = [
        _look_ahead(first, one.totals, currency)
        for one in results[2:3]
        if one.options.window_intervals == 1
    ]
    return Finding(
        headline=trade_off(first, highest, currency),
        reasons=tuple(filter(None, (*reasons, _unpaid_losses(first, highest, currency)))),
        limits=_limits(results, schedule, "both rules"),
    )


def totals_figures(totals: Totals, currency: str) -> tuple[Figure, ...]:
    """Over the trading day. A result of 1.0.0 has no value for some."""

    def money(name: str, value: float | None) -> Figure:
        return Figure(name=name, value=value, currency=currency)

    return (
        money("Loads pay", totals.loads_pay),
        money("Generators earn", totals.generators_earn),
        money("Of which compensation", totals.compensation),
        money("Production cost", totals.production_cost),
        Figure(name="Shortfall", value=totals.shortfall_mwh, unit="MWh"),
        Figure(name="Surplus", value=totals.surplus_mwh, unit="MWh"),
        Figure.price("Mean price", totals.mean_price, currency),
        Figure.price("Volatility", totals.volatility, currency),
        money("Production cost as dispatched", totals.constrained_production_cost),
        Figure(name="Gap between the sequences", value=totals.sequence_gap_mwh, unit="MWh"),
        money("Units' loss at the price", totals.loss),
        Figure(name="Intervals on a fallback", value=totals.fallback_intervals),
    )


def trade_off(incremental: Totals, highest: Totals, currency: str) -> str:
    change = highest.loads_pay - incremental.loads_pay
    owed = formats.money(incremental.compensation, currency)
    if incremental.compensation >= 0.005:
        compensation = f"which pays {owed} in compensation to units moved early"
    else:
        compensation = "which owes no compensation on this day"
    if abs(change) < 0.005:
        same = "Loads pay the same under the highest slice as under the incremental price"
        return f"{same}, {compensation}."
    amount, way = formats.short_money(abs(change), currency), "more" if change > 0 else "less"
    share = (
        f" ({formats.percent(abs(change / incremental.loads_pay), 1)})"
        if incremental.loads_pay
        else ""
    )
    return (
        f"Under the highest slice, loads pay generators {amount}{share} {way} than under the "
        f"incremental price, {compensation}."
    )


def _look_ahead(ahead: Totals, single: Totals, currency: str) -> str:
    saving = single.production_cost - ahead.production_cost
    if abs(saving) < 0.005:
        text = "Looking ahead leaves production cost as it is under single-interval dispatch"
    else:
        verb, amount = "saves" if saving > 0 else "adds", formats.money(abs(saving), currency)
        text = f"Against single-interval dispatch, looking ahead {verb} {amount} of production cost"
    before, after = (totals.shortfall_mwh + totals.surplus_mwh for totals in (single, ahead))
    if abs(before - after) >= 0.001:
        text += (
            f", and takes shortfall and surplus from {formats.mwh(before)} to {formats.mwh(after)}"
        )
    return f"{text}."


def _unpaid_losses(first: Totals, second: Totals, currency: str) -> str:
    """The paper expects the highest slice to leave nothing owed."""
    incremental, highest = first.loss, second.loss
    if incremental is None or highest is None or max(incremental, highest) < 0.005:
        return ""
    return (
        f"Units that run above the price lose {formats.money(incremental, currency)} under the "
        f"incremental price, before compensation, and {formats.money(highest, currency)} under "
        "the highest slice."
    )


def penalised_intervals(result: MioResult) -> int:
    trading = result.basis[: result.trading_intervals]
    return sum(basis in ("shortfall", "surplus") for basis in trading)


def penalties_in_words(count: int, under: str, *, interpolated: bool) -> str:
    intervals = counted(count, "interval")
    words = f"Under {under}, a penalty sets the price in {intervals} of shortfall or surplus."
    if interpolated:
        words += (
            " A commitment made for longer periods holds no reserve for moves within them, so "
            "compare the options with one another, and not with SMP."
        )
    return words


def _limits(results: Sequence[MioResult], schedule: Schedule | None, under: str) -> tuple[str, ...]:
    result = results[0]
    notes = [result.inputs_note]
    if schedule and schedule.status == "time_limit":
        notes.append("The time limit stopped the solver that found that commitment.")
    if penalised := penalised_intervals(result):
        notes.append(penalties_in_words(penalised, under, interpolated=result.interpolated))
    if result.interpolated and result.basis[0] in ("shortfall", "surplus"):
        notes.append("The first interval has only five minutes to ramp from the period before.")
    for variant in results:
        if variant.options.timing == "look_back":
            late = 5 * (variant.options.window_intervals - 1)
            notes.append(f"With look-back timing, each price would be known {late} minutes late.")
            break
    return tuple(notes)
