"""Five-minute and settlement prices, each with its basis and beside the published figures."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from pricing.imbalance.rules_by_date import operator_flags, published_caps, with_rules
from pricing.imbalance.stacks import PERIODS_IN_HALF_HOUR, Stacks, half_hour, utc
from pricing.imbalance.tagging import PeriodRules, in_ranked_set, tag
from pricing.rules.imbalance import ImbalanceRules

Basis = Literal[
    "actions",
    "scarcity",
    "zero_qniv",
    "empty_stack",
    "all_flagged",
    "half_hour_failed",
    "backup_used",
]
# What sets a five-minute price. All but the first two call for the back-up price.
BASES: dict[Basis, str] = {
    "actions": "Set by the tagged actions",
    "scarcity": "Administered scarcity price",
    "zero_qniv": "QNIV is zero",
    "empty_stack": "The stack is empty",
    "all_flagged": "Every action is flagged",
    "half_hour_failed": "Pricing failed elsewhere in the half hour",
    "backup_used": "The operator used the back-up price",
}
BACKUP_BASES = tuple(BASES)[2:]
SettlementBasis = Literal["mean", "backup", "incomplete", "no_backup_price"]
SETTLEMENT_BASES: dict[SettlementBasis, str] = {
    "mean": "Mean of six prices",
    "backup": "Back-up price, as pricing failed",
    "incomplete": "Incomplete half hour",
    "no_backup_price": "Needs a back-up price, and none was given",
}

# Half of the last decimal place that the operator prints.
ROUNDING = {"tniv": 5e-4, "tpar": 5e-3, "tip": 5e-3, "qniv": 5e-4, "pmea": 5e-3, "price": 5e-3}
_SETTLEMENT_ROUNDING = 0.01  # The six prices may have been rounded, and then their mean.


@dataclass(frozen=True, eq=False)
class ImbalancePrices:
    """A price that the inputs do not determine is NaN, and its basis says why."""

    periods: pd.DataFrame  # By start time, for the periods whose actions or basis are known.
    actions: pd.DataFrame  # The ranked sets, in order. Rows keep their labels from the input.
    dropped: pd.DataFrame  # The actions below DMAT.
    settlement: pd.DataFrame  # By the half hour's start time.


def price_stacks(stacks: Stacks, rules: ImbalanceRules | None = None) -> ImbalancePrices:
    rules = rules or ImbalanceRules()
    times = utc(stacks.actions["start_time"].unique()).sort_values()
    # Such a period may have no stack, and its half hour still needs its price.
    on_backup = utc(stacks.periods.index[stacks.periods["backup_used"] == 1])
    times = utc(times.union(on_backup[half_hour(on_backup).isin(half_hour(times))]))
    periods = with_rules(stacks.figures(times), rules)

    kept = in_ranked_set(stacks.actions["quantity_mwh"].to_numpy(), rules.dmat_mwh)
    actions = _ranked(stacks.actions[kept])
    period = times.get_indexer(pd.Index(actions["start_time"])).astype(np.int64)
    so_flag = operator_flags(actions, periods["mod_09_19"].to_numpy()[period])
    fip = so_flag * actions["non_marginal_flag"].to_numpy()
    actions["fip"] = (fip | (rules.tagging == "simple_niv")).astype(np.int8)
    dated = PeriodRules(
        periods["qpar"].to_numpy(),
        periods["price_cap"].to_numpy(),
        published_caps(periods, rules),
        periods["mod_01_20"].to_numpy(),
    )
    tags = tag(
        period,
        actions["price"].to_numpy(),
        actions["quantity_mwh"].to_numpy(),
        actions["fip"].to_numpy() == 1,
        dated,
        rules,
    )
    actions = actions.assign(prbo=tags.prbo, tniv=tags.tniv, tpar=tags.tpar, tip=tags.tip)
    actions["differs"] = _any_differs(actions, ("tniv", "tpar", "tip"))

    periods = periods.assign(
        action_count=np.bincount(period, minlength=len(times)),
        qniv=tags.qniv,
        all_flagged=tags.all_flagged,
        no_energy_action=tags.no_energy_action,
        price_cap=tags.price_cap,
        backup_used=periods["backup_used"] == 1,
        pmea=tags.pmea,
        piimb=tags.piimb,
        tags_differing=np.bincount(period[actions["differs"].to_numpy()], minlength=len(times)),
    )
    periods = _with_price(periods, rules)
    periods["differs"] = _any_differs(periods, ("qniv", "pmea", "price"))
    periods["differs"] |= periods["tags_differing"] > 0
    settlement = _settlement(periods, stacks, rules)
    return ImbalancePrices(periods, actions, stacks.actions[~kept], settlement)


def differs(ours: Any, published: Any, figure: str) -> Any:
    """Whether both figures are there, and further apart than the operator's rounding explains."""
    return abs(ours - published) > ROUNDING[figure] + 1e-9


def _any_differs(frame: pd.DataFrame, figures: tuple[str, ...]) -> Any:
    return np.any([differs(frame[f], frame[f"published_{f}"], f) for f in figures], axis=0)


def _ranked(actions: pd.DataFrame) -> pd.DataFrame:
    """Bids and then offers by rising price, unless ranks are given. Row order never decides."""
    ranked = actions.take(_order(actions))
    place = ranked.groupby("start_time").cumcount() + 1
    return ranked.assign(rank=ranked["rank"].fillna(place).astype("int64"))


def _order(actions: pd.DataFrame) -> np.ndarray:
    """One sort of whole numbers, and then the few ties: seven keys would take seconds a year."""
    period = pd.factorize(actions["start_time"], sort=True)[0]
    rank = actions["rank"].fillna(0).to_numpy(np.int64)
    side = 2 * ((period << 31) + rank) + (actions["quantity_mwh"].to_numpy() > 0)
    price, prices = pd.factorize(actions["price"], sort=True)
    key = pd.factorize(side, sort=True)[0] * len(prices) + price
    order = np.argsort(key)
    same = np.flatnonzero(np.diff(key[order]) == 0)
    places = np.union1d(same, same + 1)
    tied = np.sort(order[places])
    rows = actions.take(tied)
    last_key_first = (
        rows["non_marginal_flag"].to_numpy() + 2 * rows["so_flag"].to_numpy(),
        rows["quantity_mwh"].to_numpy(),
        pd.factorize(rows["unit"], sort=True)[0],
        key[tied],
    )
    order[places] = tied[np.lexsort(last_key_first)]
    return order


def _with_price(periods: pd.DataFrame, rules: ImbalanceRules) -> pd.DataFrame:
    fails = periods["all_flagged"] & (rules.all_flagged != "tag")
    half_hour_fails = fails.groupby(half_hour(periods.index)).transform("any")
    half_hour_fails &= rules.all_flagged == "backup"
    failed = fails | half_hour_fails | periods["backup_used"]
    balanced = periods["qniv"] == 0
    price = periods["piimb"].mask(balanced | failed, periods["backup_price"])
    scarce = (periods["scarcity_price"] > price) & ~failed
    first_that_holds: dict[Basis, pd.Series[bool]] = {
        "all_flagged": fails,
        "half_hour_failed": half_hour_fails,
        "backup_used": periods["backup_used"],
        "scarcity": scarce,
        "empty_stack": periods["action_count"] == 0,
        "zero_qniv": balanced,
    }
    price = price.mask(scarce, periods["scarcity_price"])
    # We know the cap of only some dates, so a price above that is reported and not cut off.
    cap = None if rules.cap_follows_date else rules.price_cap
    return periods.assign(
        price=price.clip(rules.price_floor, cap),
        basis=np.select(list(first_that_holds.values()), list(first_that_holds), "actions"),
    )


def _settlement(periods: pd.DataFrame, stacks: Stacks, rules: ImbalanceRules) -> pd.DataFrame:
    fails = periods["all_flagged"] & (rules.all_flagged == "backup")
    halves = periods.assign(failed=fails).groupby(half_hour(periods.index))
    known, priced, failed = halves.size(), halves["price"].count(), halves["failed"].any()
    first_that_holds: dict[SettlementBasis, pd.Series[bool]] = {
        # One failure settles the half hour, whatever its missing periods hold.
        "incomplete": (known < PERIODS_IN_HALF_HOUR) & ~failed,
        "no_backup_price": priced < known,
        "backup": failed,
    }
    basis = np.select(list(first_that_holds.values()), list(first_that_holds), "mean")
    price = halves["price"].mean().round(9).where(np.isin(basis, ("mean", "backup")))
    published = stacks.settlement_prices.reindex(price.index)
    return pd.DataFrame(
        {
            "price": price,
            "basis": basis,
            "period_count": known,
            "published_price": published,
            "differs": (price - published).abs() > _SETTLEMENT_ROUNDING + 1e-9,
        }
    )
