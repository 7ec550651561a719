"""Whether a correction re-prices the day, by the Settlement Recalculation Threshold."""

from collections.abc import Iterator

from pricing.findings.finding import Evidence, Figure, Finding
from pricing.findings.like_for_like import cause_in_words, moves_in_words, unserved_in_words
from pricing.regulation.recalculation import YARDSTICK, Change, Recalculation
from pricing.wording.formats import money, mwh, number, percent, signed
from pricing.wording.phrases import counted, holding, listed
from scheduler.day import Day
from scheduler.day.clock import EURO


def recalculation_finding(day: Day, result: Recalculation) -> Finding:
    """The decision, on the two plain solves, and then the correction's own effect."""
    currency, pooled = day.day.currency, result.like_for_like
    headline = _decision(result, currency)
    unserved = unserved_in_words(result.unserved_mwh, 0) if result.unserved_mwh else ""
    plain = " ".join(
        filter(None, (_yardstick(result, currency), unserved, _materiality(result, currency)))
    )
    reasons = [plain, turning_point(result)]
    if pooled:
        headline += f" {_own_effect(pooled, currency)}"
        cause = cause_in_words(day, pooled.recommitted, pooled.widest_smp)
        reasons[:1] = _after("Like for like", cause), _after("On the two plain solves", plain)
    return Finding(
        headline=f"Provisional. {headline}" if result.timed_out else headline,
        tone="warning" if result.reprice or result.timed_out else "good",
        reasons=tuple(reasons),
        figures=tuple(_figures(result, currency)),
        evidence=_solver_dependence(result),
        limits=_limits(result),
    )


def _after(opening: str, sentence: str) -> str:
    return f"{opening}, {sentence[0].lower()}{sentence[1:]}"


def _figures(result: Recalculation, currency: str) -> Iterator[Figure]:
    """Of the two plain solves."""
    paid = result.energy_payments
    was = f"from {money(paid.before, currency)}, on the plain solves"
    yield Figure(name="Energy payments", value=paid.after, currency=currency, note=was)
    if result.queried and (moved := result.queried.msq_moved):
        whole = f"of {mwh(moved.original_mwh)}, net {signed(mwh(result.queried.msq_mwh.amount))}"
        yield Figure(name="Queried MSQ moved", value=moved.moved_mwh, unit="MWh", note=whole)


def _own_effect(pooled: Recalculation, currency: str) -> str:
    effect = f"Like for like, energy payments {moves_in_words(pooled.energy_payments, currency)}"
    if msq := pooled.unit_test:
        effect += f", and the MSQ of {pooled.unit} moves {change_in_words(msq).replace('+', 'by ')}"
    return effect.replace("moves 0.00%", "does not move") + "."


def _solver_dependence(result: Recalculation) -> tuple[Evidence, ...]:
    if not result.solver_dependent:
        return ()
    way = "within" if result.reprice else "beyond"
    words = (
        "This decision comes from the solver alone. The two plain solves decide, as the operator's "
        f"practice has it, but like for like the correction is {way} the threshold."
    )
    return (Evidence(title="Solver-dependent", sentences=(words,), tone="violet"),)


def _limits(result: Recalculation) -> tuple[str, ...]:
    pooled = result.like_for_like
    return holding(
        {
            "The time limit cut a run short, so the decision is provisional: with more time, the "
            "figures and the decision may differ.": result.timed_out,
            "The time limit cut the like-for-like comparison short.": (
                pooled and pooled.timed_out and not result.timed_out
            ),
            "The two plain solves decide, as in the operator's practice. Like for like compares "
            "the days on the best commitments found for either.": pooled
            and not result.solver_dependent,
            "Some of the change may come from the solver's choice between schedules that cost "
            "about the same.": not pooled,
            "The day was priced on the published schedule, whose commitment cannot follow a "
            "correction, so MIP solved both sides.": result.replaces_published,
            "The test was by an earlier method, which measured the unit's net change and kept a "
            "published commitment fixed.": result.by_earlier_method,
        }
    )


def share(fraction: float) -> str:
    return f"{number(100 * fraction)}%"


def change_in_words(change: Change) -> str:
    return "from zero" if change.from_zero else signed(percent(change.fraction))


def _decision(result: Recalculation, currency: str) -> str:
    limit, paid, msq = share(result.threshold), result.energy_payments, result.unit_test

    def moves(change: Change) -> str:
        return "from zero" if change.from_zero else f"by {change_in_words(change)}"

    payments_move = f"energy payments change {moves(paid)}, or {money(abs(paid.amount), currency)}"
    unit_moves = ""
    if msq:
        size = f"changes {moves(msq)}" if result.by_earlier_method else f"moves {moves(msq)}"
        unit_moves = f"the MSQ of {result.unit} {size.replace('moves by +', 'moves by ')}"
    if result.reprice:
        cause = unit_moves if result.reason == "unit_msq" else payments_move
        return f"Re-price the day: {cause}, which is beyond the threshold of {limit}."
    unit_moves += " and " * bool(msq)
    return f"Do not re-price: {unit_moves}{payments_move}, within the threshold of {limit}."


def _yardstick(result: Recalculation, currency: str) -> str:
    amount = result.energy_payments.amount
    words = "Energy payments do not change"
    if abs(amount) >= 0.005:
        words = (
            f"Energy payments {'rise' if amount > 0 else 'fall'} by {money(abs(amount), currency)}"
        )
    if currency != EURO:
        return f"{words}."
    return (
        f"{words}. That is {'more than' if abs(amount) > YARDSTICK else 'within'} the yardstick of "
        f"{money(YARDSTICK, EURO)} in the operator's paper “Settlement Recalculation "
        "Threshold”, which is a guide and does not decide."
    )


def turning_point(result: Recalculation) -> str:
    if (turn := result.turning_threshold) is None:
        return "A change from zero re-prices the day at any threshold."
    if turn == 0:
        return "Neither figure changes, so no threshold re-prices the day."
    return f"A threshold below {percent(turn)} re-prices the day, and any higher one does not."


def _materiality(result: Recalculation, currency: str) -> str:
    material = [unit for unit in result.units if not unit.low_materiality]
    if not material:
        return "Every unit's change is of low materiality."
    largest = sorted(material, key=lambda unit: -abs(unit.payments.amount))[:2]
    names = [f"{u.unit} ({signed(money(u.payments.amount, currency))})" for u in largest]
    most = ", most of all" if len(material) > len(largest) else ":"
    return f"The change is material for {counted(len(material), 'unit')}{most} {listed(names)}."
