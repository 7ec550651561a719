"""The trade-off between the two price rules, and what looking ahead is worth, in words."""

from collections.abc import Sequence

from pricing.mio.result import MioResult
from pricing.wording import formats
from pricing.wording.phrases import counted
from semweb.mio.models import Variant


def trade_off(variants: Sequence[Variant], currency: str) -> str:
    incremental, highest = (variant.totals for variant in variants[:2])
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


def look_ahead(variants: Sequence[Variant], currency: str) -> str:
    ahead, single = variants[0].totals, variants[2].totals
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


def unpaid_losses(variants: Sequence[Variant], currency: str) -> str:
    """The paper expects the highest slice to leave nothing owed."""
    incremental, highest = (variant.totals.loss for variant in variants[:2])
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


def cautions(variants: Sequence[Variant]) -> list[str]:
    notes = [variants[0].result.inputs_note]
    result = variants[0].result
    if penalised := penalised_intervals(result):
        notes.append(penalties_in_words(penalised, "both rules", interpolated=result.interpolated))
    if result.interpolated and result.basis[0] in ("shortfall", "surplus"):
        notes.append("The first interval has only five minutes to ramp from the period before.")
    for variant in variants:
        if variant.options.timing == "look_back":
            late = 5 * (variant.options.window_intervals - 1)
            notes.append(f"With look-back timing, each price would be known {late} minutes late.")
            break
    return notes
