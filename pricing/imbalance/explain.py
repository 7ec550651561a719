"""One period's price, step by step, in words and numbers."""

import math
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from pricing.imbalance.prices import ImbalancePrices
from pricing.imbalance.rules_by_date import operator_flags
from pricing.imbalance.stacks import PERIODS_IN_HALF_HOUR, half_hour
from pricing.markets import IMBALANCE
from pricing.rules.imbalance import ImbalanceRules
from pricing.wording import formats


@dataclass(frozen=True)
class Step:
    title: str
    text: str


@dataclass(frozen=True)
class Share:
    """An action that sets the price. The contributions add up to PIIMB."""

    unit: str
    rank: int
    price: float
    prbo: float
    mwh: float  # Quantity x TIP, without its sign.
    weight: float
    contribution: float


@dataclass(frozen=True)
class Explanation:
    finding: str
    steps: tuple[Step, ...]
    shares: tuple[Share, ...]
    cause: str  # The finding without the price.


def explain(prices: ImbalancePrices, start_time: datetime, rules: ImbalanceRules) -> Explanation:
    """Explain a period of `prices`, which were worked out under `rules`."""
    period: Any = prices.periods.loc[start_time]
    actions = prices.actions[prices.actions["start_time"] == start_time]
    dropped = prices.dropped[prices.dropped["start_time"] == start_time]
    shares = _shares(actions)
    steps = [_ranking(actions, dropped, rules), _qniv(period, actions)]
    if period.qniv:
        steps += [_flags(period, actions, rules), _pmea(period, actions, rules)]
    if shares:
        steps += [_prbo(period, actions), _niv_tags(period, actions), _par_tags(period, shares)]
    steps.append(_price(period, shares))
    if limit := _limit_in_words(period, rules):
        steps.append(Step("Apply the cap and floor", limit))
    steps.append(_settlement(prices.settlement.loc[half_hour([start_time])[0]]))
    cause = _cause(period, shares)
    finding = _finding(period, cause)
    if _is_held(period):
        finding = f"{limit} Before that limit, {cause}"
    elif limit:
        finding += f" {limit}"
    return Explanation(finding, tuple(steps), shares, cause[0].upper() + cause[1:])


def _before_limits(period: Any) -> float:
    sources = {"actions": period.piimb, "scarcity": period.scarcity_price}
    return float(sources.get(period.basis, period.backup_price))


def _is_held(period: Any) -> bool:
    return bool(abs(_before_limits(period) - period.price) >= 0.005)


def _limit_in_words(period: Any, rules: ImbalanceRules) -> str:
    if _is_held(period):
        limit = "floor" if period.price == rules.price_floor else "cap"
        return (
            f"The price was held at the {limit} of {_money(period.price)}/MWh, and would "
            f"otherwise have been {_money(_before_limits(period))}."
        )
    if period.price > period.price_cap:
        return (
            f"That is above {_money(period.price_cap)}, the cap that we know for its date, so "
            "either the cap was higher or the data is wrong."
        )
    return ""


def _shares(actions: pd.DataFrame) -> tuple[Share, ...]:
    tagged = actions.assign(mwh=actions["quantity_mwh"].abs() * actions["tip"])[actions["tip"] > 0]
    total = tagged["mwh"].sum()
    return tuple(
        Share(a.unit, a.rank, a.price, a.prbo, a.mwh, a.mwh / total, a.prbo * a.mwh / total)
        for a in _rows(tagged)
    )


def _finding(period: Any, cause: str) -> str:
    price = f"{_money(period.price)}/MWh"
    if period.basis == "scarcity":
        return f"The price was {price}, the administered scarcity price."
    if period.basis != "actions":
        why = _BACKUP_REASONS[period.basis]
        if math.isnan(period.price):
            return f"This period has no price: {why}, and no back-up price was given."
        return f"The price was {price}, the back-up price: {why}."
    return f"The price was {price}: {cause}"


def _cause(period: Any, shares: tuple[Share, ...]) -> str:
    if period.basis == "scarcity":
        return "the administered scarcity price applied."
    if period.basis != "actions":
        return f"the back-up price applied: {_BACKUP_REASONS[period.basis]}."
    side = "offer" if period.qniv > 0 else "bid"
    main = max(shares, key=lambda share: abs(share.contribution))
    cause = f"{main.unit}'s {side} at {_money(main.price)}"
    if main.prbo != main.price:
        cause += f", replaced by PMEA at {_money(main.prbo)},"
    cause += " set it" if len(shares) == 1 else f" accounts for {_money(main.contribution)} of it"
    note = " Every action was flagged, so Mod_06_18 applied." if period.all_flagged else ""
    if period.no_energy_action:
        note = f" No {side} was unflagged, so Mod_01_20 applied."
    return f"the system was {_length(period.qniv)} and {cause}.{note}"


_BACKUP_REASONS = {
    "zero_qniv": "bids and offers cancel out, so QNIV is zero",
    "empty_stack": "no action is left in the stack, so QNIV is zero",
    "all_flagged": "every action is flagged, so without Mod_06_18 pricing fails",
    "half_hour_failed": "without Mod_06_18, an all-flagged period fails its whole half hour",
    "backup_used": "the operator's report says that it used that price for this period",
}


def _ranking(actions: pd.DataFrame, dropped: pd.DataFrame, rules: ImbalanceRules) -> Step:
    bids = int((actions["quantity_mwh"] < 0).sum())
    text = f"The stack holds {_count(bids, 'bid')} and {_count(len(actions) - bids, 'offer')}. "
    small = dropped[dropped["quantity_mwh"] != 0]
    text += f"DMAT, {_mwh(rules.dmat_mwh)}, leaves out "
    text += f"{_count(len(small), 'smaller action')}: {_names(small)}." if len(small) else "none."
    return Step("Rank the actions", text)


def _qniv(period: Any, actions: pd.DataFrame) -> Step:
    quantity = actions["quantity_mwh"]
    text = (
        f"Offers of {_mwh(quantity.clip(lower=0).sum())} less bids of "
        f"{_mwh(quantity.clip(upper=0).abs().sum())} give a QNIV of {_mwh(period.qniv)}"
    )
    side = "short" if period.qniv > 0 else "long" if period.qniv < 0 else "balanced"
    return Step("Find the net imbalance volume", f"{text}: the system is {side}.")


def _flags(period: Any, actions: pd.DataFrame, rules: ImbalanceRules) -> Step:
    if rules.tagging == "simple_niv":
        return Step("Apply the flags", "Simple NIV tagging treats every action as unflagged.")
    so_flag = operator_flags(actions, np.array(period.mod_09_19))
    by_operator = int((so_flag == 0).sum())
    note = ""
    if len(moved := actions[so_flag != actions["so_flag"]]):
        change = (
            "Mod_09_19 clears the flag of" if period.mod_09_19 else "Without Mod_09_19 it flags"
        )
        note = f" {change} {_names(moved)}, for a locational constraint."
    unflagged = int(actions["fip"].sum())
    return Step(
        "Apply the flags",
        f"Of {_count(len(actions), 'action')}, the system operator flagged {by_operator}. The "
        f"non-marginal flag takes {len(actions) - unflagged - by_operator} more, which leaves "
        f"{unflagged or 'none'} unflagged.{note}",
    )


def _pmea(period: Any, actions: pd.DataFrame, rules: ImbalanceRules) -> Step:
    limit = "cap" if period.qniv > 0 else "floor"
    if period.no_energy_action:
        side = "offer" if period.qniv > 0 else "bid"
        text = f"With no unflagged {side}, Mod_01_20 makes PMEA the {limit}, {_money(period.pmea)}."
    elif not period.all_flagged:
        source = actions[(actions["fip"] == 1) & (actions["price"] == period.pmea)]
        extreme = "highest" if period.qniv > 0 else "lowest"
        text = f"PMEA is {_money(period.pmea)}, the {extreme} unflagged price: {_names(source)}."
    elif rules.all_flagged == "tag":
        text = (
            f"With every action flagged, Mod_06_18 makes PMEA the {limit}, {_money(period.pmea)}."
        )
    else:
        text = "With every action flagged and without Mod_06_18, there is no PMEA: pricing fails."
    return Step("Find the marginal energy action price", text)


def _prbo(period: Any, actions: pd.DataFrame) -> Step:
    replaced = actions[actions["prbo"] != actions["price"]]
    beyond = "above" if period.qniv > 0 else "below"
    text = (
        f"PMEA replaces {_count(len(replaced), 'price')} {beyond} it: {_names(replaced)}."
        if len(replaced)
        else f"No price is {beyond} PMEA, so each action keeps its own."
    )
    return Step("Replace prices beyond PMEA", text)


def _niv_tags(period: Any, actions: pd.DataFrame) -> Step:
    with_qniv = actions[actions["quantity_mwh"] * period.qniv > 0]
    energy = round(abs((with_qniv["quantity_mwh"] * with_qniv["fip"]).sum()), 9)
    needed = abs(period.qniv)
    side, other = ("offer", "bid") if period.qniv > 0 else ("bid", "offer")
    inner, outer = ("cheapest", "dearest") if period.qniv > 0 else ("dearest", "cheapest")
    against = len(actions) - len(with_qniv)
    text = f"Tagged out for running against QNIV: {_count(against, other)}. " if against else ""
    text += f"Unflagged {side}s give {_mwh(energy)}"
    if energy < needed:
        text += f", so {_mwh(needed - energy)} of flagged {side}s is restored, {inner} first,"
        text += f" to make up {_mwh(needed)}."
    elif energy > needed:
        text += f", so {_mwh(energy - needed)} is tagged out, {outer} first,"
        text += f" to leave {_mwh(needed)}."
    else:
        text += ", which is exactly QNIV."
    for action in _rows(with_qniv[(with_qniv["tniv"] > 0) & (with_qniv["tniv"] < 1)]):
        text += f" {action.unit} (rank {action.rank}) keeps {action.tniv:.1%} of its quantity."
    return Step("NIV tagging", text)


def _par_tags(period: Any, shares: tuple[Share, ...]) -> Step:
    extreme = "dearest" if period.qniv > 0 else "cheapest"
    kept = (
        f"all {_mwh(abs(period.qniv))} that is left counts"
        if abs(period.qniv) <= period.qpar
        else f"only the {extreme} {_mwh(period.qpar)} of what is left counts"
    )
    return Step(
        "PAR tagging", f"QPAR is {_mwh(period.qpar)}, so {kept}: {_count(len(shares), 'action')}."
    )


def _price(period: Any, shares: tuple[Share, ...]) -> Step:
    sentences = []
    if shares:
        terms = " + ".join(f"{share.mwh:,.3f} \u00d7 {_money(share.prbo)}" for share in shares[:8])
        terms += " + ..." if len(shares) > 8 else ""
        total = sum(share.mwh for share in shares)
        sentences.append(f"PIIMB = ({terms}) / {total:,.3f} = {_money(period.piimb)}.")
    if period.basis in _BACKUP_REASONS or not shares:
        reason = _BACKUP_REASONS.get(period.basis, "QNIV is zero")
        given = math.isfinite(period.backup_price)
        outcome = f"It is {_money(period.backup_price)}." if given else "None was given."
        sentences.append(f"The back-up price applies: {reason}. {outcome}")
    if period.basis == "scarcity":
        sentences.append(
            f"The scarcity price, {_money(period.scarcity_price)}, is higher and applies."
        )
    elif period.basis == "actions" and math.isfinite(period.scarcity_price):
        sentences.append(f"The scarcity price, {_money(period.scarcity_price)}, is no higher.")
    return Step("Set the price", " ".join(sentences))


def _settlement(half: Any) -> Step:
    texts = {
        "mean": f"The mean of the half hour's six prices is {_money(half.price)}.",
        "backup": f"The whole half hour settles at the back-up price, {_money(half.price)}.",
        "incomplete": f"The half hour is incomplete, with {half.period_count} of its "
        f"{PERIODS_IN_HALF_HOUR} periods, so it has no settlement price.",
        "no_backup_price": "The half hour needs a back-up price that was not given, so it has no "
        "settlement price.",
    }
    return Step("Settle the half hour", texts[half.basis])


def _rows(frame: pd.DataFrame) -> list[Any]:
    return list(frame.itertuples())


def _names(actions: pd.DataFrame, most: int = 4) -> str:
    names = [f"{action.unit} at {_money(action.price)}" for action in _rows(actions.head(most))]
    return ", ".join(names) + (f" and {len(actions) - most} more" if len(actions) > most else "")


def _length(qniv: float) -> str:
    return f"{_mwh(abs(qniv))} {'short' if qniv > 0 else 'long'}"


def _count(number: int, noun: str) -> str:
    return f"{number or 'no'} {noun}{'' if number == 1 else 's'}"


def _money(price: float) -> str:
    return formats.amount(price, IMBALANCE.currency)


def _mwh(quantity: float) -> str:
    digits = f"{quantity + 0.0:,.3f}".rstrip("0").rstrip(".")
    return digits.replace("-", "\N{MINUS SIGN}") + " MWh"
