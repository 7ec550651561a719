"""Every market parameter, in one immutable record."""

from pathlib import Path
from typing import Self

from pydantic import Field, ValidationError, model_validator

from pricing.imbalance.rules import ImbalanceRules
from scheduler.errors import InputError, Problem
from scheduler.settings import SchedulingRules, SolverName, settings_error


class Rules(SchedulingRules):
    """The defaults are the values in force in 2016. Fields added here never change a schedule."""

    price_cap: float = Field(1000, le=1e9, description="PCAP, per MWh.")
    price_floor: float = Field(-100, ge=-1e9, description="PFLOOR, per MWh.")
    uplift_alpha: float = Field(0, ge=0, le=1, description="Weight on total revenue.")
    uplift_beta: float = Field(1, ge=0, le=1, description="Weight on the sum of squared uplift.")
    uplift_delta: float = Field(5, ge=0, le=1e6, description="Revenue allowed above the least.")
    high_price: float = Field(500, description="An SMP above this is an event.")
    high_shadow_price: float = Field(500, description="A shadow price above this is an event.")
    low_shadow_price: float = Field(0, description="A shadow price below this is an event.")
    recalculation_threshold: float = Field(0.03, ge=0, description="As a fraction.")
    low_materiality: float = Field(50_000, ge=0, description="Change in one unit's payments.")
    policy_first_solver: SolverName = Field("lr-classic", description="What `policy` runs first.")
    policy_second_solver: SolverName = Field("mip", description="And then, after a price event.")
    poorly_scaled_multiple: float = Field(
        10_000, gt=0, description="A penalty price above this many max offers is poorly scaled."
    )
    imbalance: ImbalanceRules = Field(default_factory=ImbalanceRules)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.price_floor >= self.price_cap:
            raise ValueError("price_floor must be below price_cap")
        if self.uplift_alpha == self.uplift_beta == 0:
            raise ValueError("uplift_alpha and uplift_beta cannot both be 0")
        if "policy" in (self.policy_first_solver, self.policy_second_solver):
            raise ValueError("the solver policy cannot name itself")
        return self


def read_rules(path: str | Path) -> Rules:
    """Read a JSON file that holds the parameters which differ from the defaults."""
    try:
        return Rules.model_validate_json(Path(path).read_bytes())
    except OSError as error:
        raise InputError([Problem(f"{error.strerror}.", file=str(path))]) from None
    except ValidationError as error:
        raise settings_error(error, file=str(path)) from None
