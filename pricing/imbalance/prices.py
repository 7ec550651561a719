"""Five-minute and settlement prices, each with its basis and beside the published figures."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from pricing.imbalance.rules import DEFAULT_QPAR_MWH, ImbalanceRules
from pricing.imbalance.stacks import PERIODS_IN_HALF_HOUR, Stacks, half_hour, utc
from pricing.imbalance.tagging import in_ranked_set, tag

Basis = Literal[
    "actions", "scarcity", "zero_qniv", "empty_stack", "all_flagged", "half_hour_failed"
]
# What sets a five-minute price. All but the first two call for the back-up price.
BASES: dict[Basis, str] = {
    "actions": "Set by the tagged actions",
    "scarcity": "Administered scarcity price",
    "zero_qniv": "QNIV is zero",
    "empty_stack": "The stack is empty",
    "all_flagged": "Every action is flagged",
    "half_hour_failed": "Pricing failed elsewhere in the half hour",
}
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

    periods: pd.DataFrame  # By start time, for the periods whose actions are known.
    actions: pd.DataFrame  # The ranked sets, in order. Rows keep their labels from the input.
    dropped: pd.DataFrame  # The actions below DMAT.
    settlement: pd.DataFrame  # By the half hour's start time.


def price_stacks(stacks: Stacks, rules: ImbalanceRules | None = None) -> ImbalancePrices:
    rules = rules or ImbalanceRules()
    times = utc(stacks.actions["start_time"].unique()).sort_values()
    periods = stacks.figures(times)
    periods["qpar"] = rules.qpar_mwh or periods["published_qpar"].fillna(DEFAULT_QPAR_MWH)

    kept = in_ranked_set(stacks.actions["quantity_mwh"].to_numpy(), rules.dmat_mwh)
    actions = _ranked(stacks.actions[kept])
    period = times.get_indexer(pd.Index(actions["start_time"])).astype(np.int64)
    actions["fip"] = actions["so_flag"] * actions["non_marginal_flag"]
    tags = tag(
        period,
        actions["price"].to_numpy(),
        actions["quantity_mwh"].to_numpy(),
        actions["fip"].to_numpy() == 1,
        periods["qpar"].to_numpy(),
        rules,
    )
    actions = actions.assign(prbo=tags.prbo, tniv=tags.tniv, tpar=tags.tpar, tip=tags.tip)
    actions["differs"] = _any_differs(actions, ("tniv", "tpar", "tip"))

    periods = periods.assign(
        action_count=np.bincount(period, minlength=len(times)),
        qniv=tags.qniv,
        all_flagged=tags.all_flagged,
        pmea=tags.pmea,
        piimb=tags.piimb,
        tags_differing=np.bincount(period[actions["differs"].to_numpy()], minlength=len(times)),
    )
    periods = _with_price(periods, rules)
    periods["differs"] = _any_differs(periods, ("qniv", "pmea", "price"))
    periods["differs"] |= periods["tags_differing"] > 0
    return ImbalancePrices(periods, actions, stacks.actions[~kept], _settlement(periods, stacks))


def differs(ours: Any, published: Any, figure: str) -> Any:
    """Whether both figures are there, and further apart than the operator's rounding explains."""
    return abs(ours - published) > ROUNDING[figure] + 1e-9


def _any_differs(frame: pd.DataFrame, figures: tuple[str, ...]) -> Any:
    return np.any([differs(frame[f], frame[f"published_{f}"], f) for f in figures], axis=0)


def _ranked(actions: pd.DataFrame) -> pd.DataFrame:
    """Bids and then offers by rising price, unless ranks are given. Row order never decides."""
    quantity = actions["quantity_mwh"].to_numpy()
    last_key_first = (
        actions["non_marginal_flag"].to_numpy() + 2 * actions["so_flag"].to_numpy(),
        quantity,
        pd.factorize(actions["unit"], sort=True)[0],
        actions["price"].to_numpy(),
        quantity > 0,
        actions["rank"].fillna(0).to_numpy(),
        actions["start_time"].to_numpy("datetime64[s]"),
    )
    ranked = actions.take(np.lexsort(last_key_first))
    place = ranked.groupby("start_time").cumcount() + 1
    return ranked.assign(rank=ranked["rank"].fillna(place).astype("int64"))


def _with_price(periods: pd.DataFrame, rules: ImbalanceRules) -> pd.DataFrame:
    fails = periods["all_flagged"] & (rules.all_flagged == "backup")
    half_hour_fails = fails.groupby(half_hour(periods.index)).transform("any")
    balanced = periods["qniv"] == 0
    price = periods["piimb"].mask(balanced | half_hour_fails, periods["backup_price"])
    scarce = (periods["scarcity_price"] > price) & ~half_hour_fails
    first_that_holds: dict[Basis, pd.Series[bool]] = {
        "all_flagged": fails,
        "half_hour_failed": half_hour_fails,
        "scarcity": scarce,
        "empty_stack": periods["action_count"] == 0,
        "zero_qniv": balanced,
    }
    return periods.assign(
        price=price.mask(scarce, periods["scarcity_price"]),
        basis=np.select(list(first_that_holds.values()), list(first_that_holds), "actions"),
    )


def _settlement(periods: pd.DataFrame, stacks: Stacks) -> pd.DataFrame:
    halves = periods.assign(failed=periods["basis"] == "all_flagged").groupby(
        half_hour(periods.index)
    )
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
