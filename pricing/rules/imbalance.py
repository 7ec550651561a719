"""The parameters of imbalance pricing."""

from collections.abc import Mapping
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from scheduler.immutable import Record

AllFlagged = Literal["tag", "backup", "backup_period"]
Switch = Literal["by_date", "on", "off"]
DEFAULT_QPAR_MWH = 10.0
FIRST_PRICE_CAP = 10_000.0
_ALWAYS_STORED = {"qpar_mwh", "dmat_mwh", "price_cap", "price_floor", "all_flagged"}


def _stored_if_set(default: Any, **details: Any) -> Any:
    """Left out of JSON at its default, so that rules stored without it keep their hash."""
    return Field(default, exclude_if=lambda value: value == default, **details)


class ImbalanceRules(Record):
    """By default, each period takes the rules of its date."""

    qpar_mwh: float | None = Field(
        None,
        ge=0.001,
        le=1e9,
        title="QPAR",
        description="The most marginal MWh, over which the price is averaged. Default: as "
        "published for the period, else 10.",
    )
    dmat_mwh: float = Field(
        0.17, ge=0, le=1e9, title="DMAT", description="Smaller actions are left out. MWh."
    )
    price_cap: float = Field(
        FIRST_PRICE_CAP,
        le=1e9,
        title="Imbalance price cap",
        description="PCAP, per MWh. At 10,000, its first value, the cap rule decides.",
    )
    price_floor: float = Field(
        -1_000, ge=-1e9, title="Imbalance price floor", description="PFLOOR, per MWh."
    )
    all_flagged: AllFlagged = Field(
        "tag",
        title="All-flagged rule",
        description="With Mod_06_18 (tag), PMEA is the cap or floor. Without it (backup), the "
        "whole half hour takes the back-up price, or that period alone (backup_period).",
    )
    cap_rule: Literal["by_date", "fixed"] = _stored_if_set(
        "by_date",
        description="Whether a cap of 10,000 gives way to the cap published for the period's date.",
    )
    mod_09_19: Switch = _stored_if_set(
        "by_date",
        title="Mod_09_19",
        description="Four locational constraints set no flag. In force from 2 May 2019.",
    )
    mod_01_20: Switch = _stored_if_set(
        "by_date",
        title="Mod_01_20",
        description="PMEA is the cap or floor when no unflagged action runs with QNIV. Taken to "
        "be in force from 2021.",
    )
    tagging: Literal["flags", "simple_niv"] = _stored_if_set(
        "flags", description="Simple NIV tagging (SEM-19-024) treats every action as unflagged."
    )
    materiality_threshold: float = _stored_if_set(
        0.05,
        ge=0,
        le=1e6,
        title="Price materiality threshold",
        description="A correction that moves a settlement price by more re-prices the half hour. "
        "As a fraction: 0.05 is 5%.",
    )

    @property
    def cap_follows_date(self) -> bool:
        return self.cap_rule == "by_date" and self.price_cap == FIRST_PRICE_CAP

    @model_validator(mode="before")
    @classmethod
    def _a_given_cap_holds(cls, values: Any) -> Any:
        return as_chosen(values) if isinstance(values, dict) else values

    @model_validator(mode="after")
    def _floor_below_cap(self) -> Self:
        if self.price_floor >= self.price_cap:
            raise ValueError("price_floor must be below price_cap")
        return self


def as_chosen(parameters: Mapping[str, Any]) -> dict[str, Any]:
    """With a cap of 10,000 fixed, if someone picked it out.

    Stored rules name every parameter, chosen or not, so theirs follows the date.
    """
    is_picked = parameters.get("price_cap") == FIRST_PRICE_CAP
    fixed = {"cap_rule": "fixed"} if is_picked and not parameters.keys() >= _ALWAYS_STORED else {}
    return {**fixed, **parameters}
