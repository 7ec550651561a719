"""The auctions' caps and floors, as a proposal may change them."""

from typing import Any, Self

from pydantic import Field, model_validator

from scheduler.immutable import Record


def _limit(title: str) -> Any:
    words = "Per MWh, to be tried on published prices. Default: the market's own on each date."
    return Field(None, ge=-1e9, le=1e9, title=title, description=words)


class AuctionRules(Record):
    day_ahead_cap: float | None = _limit("Day-ahead price cap")
    day_ahead_floor: float | None = _limit("Day-ahead price floor")
    intraday_cap: float | None = _limit("Intraday price cap")
    intraday_floor: float | None = _limit("Intraday price floor")

    @model_validator(mode="after")
    def _floors_below_caps(self) -> Self:
        for auction in "day_ahead", "intraday":
            cap, floor = getattr(self, f"{auction}_cap"), getattr(self, f"{auction}_floor")
            if cap is not None and floor is not None and floor >= cap:
                raise ValueError(f"{auction}_floor must be below {auction}_cap")
        return self
