"""The rules that changed over time, and which of them each period takes."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

import numpy as np
import pandas as pd

from pricing.markets import IMBALANCE
from pricing.rules.imbalance import DEFAULT_QPAR_MWH, FIRST_PRICE_CAP, ImbalanceRules, Switch

MOD_09_19_FROM = datetime(2019, 5, 2, 6, tzinfo=UTC)  # 07:00 Irish time.
MOD_01_20_FROM = datetime(2020, 12, 31, 23, tzinfo=UTC)  # Assumed: trading day 1 January 2021.
LOCATIONAL_CONSTRAINTS = frozenset({"S_MWR_NI", "S_MWR_ROI", "S_MWMAX_CRK_MW", "S_MWMAX_STH_MW"})


def with_rules(figures: pd.DataFrame, rules: ImbalanceRules) -> pd.DataFrame:
    """Published figures by start time, with the parameters that apply to each period."""

    def in_force(switch: Switch, since: datetime) -> np.ndarray:
        return figures.index >= since if switch == "by_date" else np.array(switch == "on")

    dated_cap = np.full(len(figures), FIRST_PRICE_CAP)
    for since, cap in IMBALANCE.later_caps:
        dated_cap[figures.index >= IMBALANCE.day_start(since)] = cap
    return figures.assign(
        qpar=rules.qpar_mwh or figures["published_qpar"].fillna(DEFAULT_QPAR_MWH),
        price_cap=dated_cap if rules.cap_follows_date else float(rules.price_cap),
        mod_09_19=np.broadcast_to(in_force(rules.mod_09_19, MOD_09_19_FROM), len(figures)),
        mod_01_20=np.broadcast_to(in_force(rules.mod_01_20, MOD_01_20_FROM), len(figures)),
    )


def published_caps(periods: pd.DataFrame, rules: ImbalanceRules) -> np.ndarray:
    """NaN, but where PMEA would be the cap and the operator's PMEA shows what the cap was."""
    pmea = periods["published_pmea"]
    return np.where((pmea >= FIRST_PRICE_CAP) & rules.cap_follows_date, pmea, np.nan)


def operator_flags(actions: pd.DataFrame, mod_09_19: np.ndarray) -> np.ndarray:
    """The system operator flags as they are with or without Mod_09_19, action by action."""
    codes, lists = pd.factorize(actions["constraints"])
    named = [{name.strip().upper() for name in text.split(",")} - {""} for text in lists]
    some = np.array([bool(names & LOCATIONAL_CONSTRAINTS) for names in named], bool)[codes]
    only = np.array([names <= LOCATIONAL_CONSTRAINTS for names in named], bool)[codes] & some
    # Since the change, reports still name these constraints, but with a flag of 1.
    restored = some & ~mod_09_19 & (actions["start_time"] >= MOD_09_19_FROM).to_numpy()
    return np.select([only & mod_09_19, restored], [1, 0], actions["so_flag"].to_numpy())


def rules_of(period: Mapping[str, Any], rules: ImbalanceRules) -> ImbalanceRules:
    """The rules that a priced period took, with nothing left to its date."""
    switches = {name: "on" if period[name] else "off" for name in ("mod_09_19", "mod_01_20")}
    cap = {"price_cap": float(period["price_cap"]), "cap_rule": "fixed"}
    return rules.model_copy(update=switches | cap)
