"""The parameters of imbalance pricing."""

from typing import Literal, Self

from pydantic import Field, model_validator

from scheduler.immutable import Record

AllFlagged = Literal["tag", "backup"]
DEFAULT_QPAR_MWH = 10.0


class ImbalanceRules(Record):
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
        10_000, le=1e9, title="Imbalance price cap", description="PCAP, per MWh."
    )
    price_floor: float = Field(
        -1_000, ge=-1e9, title="Imbalance price floor", description="PFLOOR, per MWh."
    )
    all_flagged: AllFlagged = Field(
        "tag",
        title="All-flagged rule",
        description="With Mod_06_18 (tag), PMEA is the cap or floor. Without it (backup), the "
        "whole half hour takes the back-up price.",
    )

    @model_validator(mode="after")
    def _floor_below_cap(self) -> Self:
        if self.price_floor >= self.price_cap:
            raise ValueError("price_floor must be below price_cap")
        return self
