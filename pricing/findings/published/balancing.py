"""A published imbalance price in words: from its stack, or else from QNIV and PMEA."""

from collections.abc import Iterator

from pricing.findings.causes import Lead
from pricing.findings.finding import Figure
from pricing.findings.published.price import Balancing, Price, Stack
from pricing.wording import formats
from pricing.wording.phrases import capital

_CENT = 0.011
_SLIVER_MWH = 0.17  # The usual DMAT: no action in the stack is smaller.


def exact_lead(price: Price, period: Balancing) -> Lead | None:
    """None where what was published does not settle how the price was formed."""
    subject, details = _subject(price, period), tuple(_half_hour(price))
    if period.took_backup:
        headline = (
            f"{capital(subject)} is the Market Back Up Price. SEMO published no "
            "imbalance price for the period, so the price comes from the ex-ante markets and not "
            "from balancing."
        )
        return Lead("Back-up price", headline, details)
    if price.stack and price.stack.agrees:
        five = price.stack.period
        headline = five.explanation.finding
        if price.minutes > 5:
            headline = f"At {price.clock(five.start_time)} t{headline[1:]}"
        return Lead(_stack_cause(price.stack), headline, details)
    if is_scarcity(price, period):
        return Lead("Scarcity price", f"The administered scarcity price set {subject}.", details)
    return None


def is_scarcity(price: Price, period: Balancing) -> bool:
    """One at the floor is not in use."""
    scarcity = period.scarcity_price
    if scarcity is None or scarcity <= price.limits.floor:
        return False
    return abs((period.price or 0) - scarcity) < _CENT


def _stack_cause(stack: Stack) -> str:
    figures, shares = stack.period.figures, stack.period.explanation.shares
    if figures["basis"] != "actions":
        return "Scarcity price" if figures["basis"] == "scarcity" else "Back-up price"
    main = max(shares, key=lambda share: abs(share.contribution))
    return f"{main.unit}'s {'offer' if figures['qniv'] > 0 else 'bid'}"


def lead(price: Price, period: Balancing) -> Lead:
    """For want of both a stack and an estimate."""
    said, was = list(reasons(price, period)), f"The price was {price.amount(price.price)}."
    if not period.qniv_mwh:
        return Lead("Unknown", f"{was} {said[0]}", tuple(said[1:]))
    if is_against(price, period):
        headline = f"This {price.amount(price.price)} is unexplained. {said[0]}"
        return Lead("Unexplained", headline, tuple(said[1:]))
    return Lead(f"System {_side(period.qniv_mwh)}", said[0], tuple(said[1:]))


def note(price: Price, period: Balancing) -> str:
    if period.took_backup or is_scarcity(price, period):
        return ""
    if price.is_recomputed and price.stack:
        return _stack_cause(price.stack)
    if not period.qniv_mwh or is_against(price, period):
        return ""
    return f"System {_imbalance(period.qniv_mwh)}"


def is_against(price: Price, period: Balancing, usual: float | None = None) -> bool:
    """Whether the system was long at a high price, or short at a low one."""
    ahead = price.value(price.context("day_ahead_price", price.minutes))
    ordinary = next((one for one in (usual, ahead, period.backup_price) if one is not None), None)
    if ordinary is None:
        ordinary = min(max(price.price, 0), price.high_price)
    return (price.price - ordinary) * (period.qniv_mwh or 0) < 0


def reasons(price: Price, period: Balancing, usual: float | None = None) -> Iterator[str]:
    """What the published figures say, where they do not settle it. The imbalance comes first."""
    if not period.qniv_mwh:
        unknown = "No QNIV is stored, to say whether the system was short."
        yield unknown if period.qniv_mwh is None else "QNIV was 0."
    else:
        state = f"The system was {_imbalance(period.qniv_mwh)}"
        if len(price.balancing) > 1:
            state += f" at {price.clock(period.start_time)}"
        if is_against(price, period, usual):
            state += f", which by itself {'lowers' if period.qniv_mwh < 0 else 'raises'} a price"
        yield f"{state}. {_setter(price, period)}".strip()
    yield from _half_hour(price)
    if period.qniv_mwh and abs(period.qniv_mwh) < _SLIVER_MWH:
        yield "So small an imbalance is met by a sliver of one action, which sets the price."
    if period.qniv_mwh and period.backup_price is not None:
        yield f"It is not the back-up price, which was {price.amount(period.backup_price)}."
    if price.stack and price.stack.gives is not None:
        gives = price.amount(price.stack.gives)
        yield f"The stored stack gives {gives}, unlike the published price, so no unit is named."
    elif price.stack:
        yield "The stacks that are stored do not give a price for the whole of this period."


def _subject(price: Price, period: Balancing) -> str:
    amount = price.amount(period.price)
    is_part = len(price.balancing) > 1
    return f"the {amount} at {price.clock(period.start_time)}" if is_part else f"this {amount}"


def _half_hour(price: Price) -> Iterator[str]:
    mean = f"The half hour's {price.amount(price.price)} is the mean of its periods' prices"
    if len(price.balancing) > 1:
        backups = sum(one.took_backup for one in price.balancing)
        yield f"{mean}, of which {backups or 'none'} took the back-up price."
    elif price.minutes > 5 and price.stack and price.stack.agrees:
        yield f"{mean}."


def _side(qniv_mwh: float) -> str:
    return "short" if qniv_mwh > 0 else "long"


def _imbalance(qniv_mwh: float) -> str:
    return f"{_side(qniv_mwh)} by {formats.mwh(abs(qniv_mwh))}"


def _setter(price: Price, period: Balancing) -> str:
    """How the price stands to PMEA, which no action's price may pass."""
    if (pmea := period.pmea) is None:
        return ""
    subject = _subject(price, period)
    if not price.limits.floor < pmea < price.limits.cap:
        return (
            f"No unflagged action met that need, so PMEA stood at its limit of "
            f"{price.amount(pmea)}, and {subject} comes from actions flagged as constrained."
        )
    action = f"{'dearest' if (period.qniv_mwh or 0) > 0 else 'cheapest'} unflagged action"
    if abs((period.price or 0) - pmea) < _CENT:
        return f"The {action} set {subject}: it equals PMEA."
    return (
        f"The {action} (PMEA) was at {price.amount(pmea)}, and {subject} is the mean price of "
        "the most marginal actions that met the need."
    )


def figures(price: Price, period: Balancing) -> Iterator[Figure]:
    if price.stack and price.stack.agrees and period.qniv_mwh is None:
        five = price.stack.period
        period = period._replace(
            start_time=five.start_time, qniv_mwh=five.figures["qniv"], pmea=five.figures["pmea"]
        )
    when = f"at {price.clock(period.start_time)}"
    if (qniv := period.qniv_mwh) is not None:
        yield Figure(name="QNIV", value=qniv, unit="MWh", decimals=2, note=when, term="qniv")
    if period.pmea is not None:
        yield price.figure("PMEA", period.pmea, when, "pmea")
    if period.backup_price is not None:
        used = "used" if period.took_backup else "not used"
        yield price.figure("Back-up price", period.backup_price, used)


def known(price: Price, period: Balancing) -> Iterator[str]:
    at = f" at {price.clock(period.start_time)}" * (len(price.balancing) > 1)
    if period.qniv_mwh is not None:
        yield f"QNIV{at} was {formats.mwh(period.qniv_mwh)}."
    if period.pmea is not None:
        yield f"PMEA{at} was {price.amount(period.pmea)}."
    if period.took_backup:
        yield f"The period{at} took the back-up price."
    if price.series.is_ours:
        yield "That price is worked out here from the stack. It is not one that SEMO published."
    elif price.stack and price.stack.agrees:
        yield "Worked out again from the stack, the price is the one that was published."


def inferred(price: Price, period: Balancing) -> Iterator[str]:
    if price.stack and price.stack.agrees:
        return
    if period.took_backup:
        yield "Pricing failed, or QNIV was 0. The published figures do not say which."
    elif period.pmea is not None:
        stackless = "" if price.stack else " No unit can be named without the stack."
        yield f"How the price was formed is read from PMEA.{stackless}"
