"""What a solve is told: the market's scheduling parameters, and how hard to work."""

from collections.abc import Callable, Mapping
from itertools import pairwise
from typing import Literal, Self, get_args

from pydantic import Field, ValidationError, model_validator

from scheduler.errors import InputError, Problem
from scheduler.immutable import Record

SlackName = Literal[
    "over_generation",
    "under_generation",
    "interconnector_ramp",
    "import_capacity",
    "export_capacity",
    "energy_limit",
]
SLACK_NAMES: tuple[SlackName, ...] = get_args(SlackName)
SolverName = Literal["mip", "lr", "lr-classic", "published", "policy"]
SOLVER_NAMES: tuple[SolverName, ...] = get_args(SolverName)

# The operator's software multiplies each factor by this many times the day's highest offer.
MAX_OFFER_MULTIPLE = 5

# Told what a solve is doing, in a few words. It may raise to stop the solve.
Progress = Callable[[str], None]


def no_progress(message: str) -> None:
    """The progress report of a caller who wants none."""


class PenaltyStep(Record):
    quantity: float = Field(gt=0, le=1e9, description="The step's upper end, MW or MWh.")
    price: float = Field(gt=0, le=1e9, description="As written: it is not multiplied.")


class Penalty(Record):
    """The cost of one slack: a curve whose last step is unlimited and priced by the factor."""

    factor: float = Field(gt=0, le=1e6, description="Times 5 x max offer: the last step's price.")
    steps: tuple[PenaltyStep, ...] = Field((), max_length=19, description="The steps before it.")
    enabled: bool = Field(True, description="Off makes the limit hard.")

    @model_validator(mode="after")
    def _steps_rise(self) -> Self:
        if any(a.price >= b.price or a.quantity >= b.quantity for a, b in pairwise(self.steps)):
            raise ValueError("a penalty curve's prices and quantities must rise strictly")
        return self

    def price(self, max_offer: float) -> float:
        """The price of the last step."""
        return self.factor * MAX_OFFER_MULTIPLE * max_offer

    def step_prices(self, max_offer: float) -> list[float]:
        """Every step's price. None exceeds the last, so that the curve stays convex."""
        last = self.price(max_offer)
        return [*(min(step.price, last) for step in self.steps), last]


class Penalties(Record):
    """The six MSP Constraint Costs (N.17.4), at the operator's values for 2016."""

    over_generation: Penalty = Field(default_factory=lambda: Penalty(factor=73))
    under_generation: Penalty = Field(default_factory=lambda: Penalty(factor=73))
    interconnector_ramp: Penalty = Field(default_factory=lambda: Penalty(factor=292))
    import_capacity: Penalty = Field(default_factory=lambda: Penalty(factor=100))
    export_capacity: Penalty = Field(default_factory=lambda: Penalty(factor=100))
    energy_limit: Penalty = Field(default_factory=lambda: Penalty(factor=38))

    def __getitem__(self, name: SlackName) -> Penalty:
        penalty: Penalty = getattr(self, name)
        return penalty


class SchedulingRules(Record):
    """The market parameters that can change a schedule."""

    penalties: Penalties = Field(default_factory=Penalties)
    tie_breaking_adder: float = Field(0.001, ge=0, le=1000, description="Per MWh.")
    scale_tie_breaking_adder: bool = Field(False, description="Multiply it by 5 x max offer.")
    overlap_energy_limit_share: float = Field(
        0.25, ge=0, le=100, description="Default overlap energy limit, as a share of the day's."
    )
    end_target_share: float = Field(
        0.5, ge=0, le=1, description="Default end target of a reservoir, as a share of its target."
    )

    def with_factors(self, factors: Mapping[str, float | None]) -> Self:
        """A copy with some penalty factors replaced. None makes that limit hard."""
        penalties = self.penalties.model_dump()
        for name, factor in factors.items():
            if name not in SLACK_NAMES:
                raise InputError(f"No slack is called {name!r}. Use: {', '.join(SLACK_NAMES)}.")
            change = {"enabled": False} if factor is None else {"enabled": True, "factor": factor}
            penalties[name] |= change
        try:
            return self.model_copy(update={"penalties": Penalties.model_validate(penalties)})
        except ValidationError as error:
            raise settings_error(error) from None


class SolveOptions(Record):
    solver: SolverName = "mip"
    gap: float = Field(0.005, ge=0, le=1, description="Relative gap at which to stop.")
    time_limit_seconds: float = Field(300, gt=0, le=86_400)
    threads: int = Field(1, ge=1, le=256, description="Has no effect: a solve uses one thread.")


def settings_error(error: ValidationError, file: str | None = None) -> InputError:
    """Pydantic's complaints about settings, as bad input that names each setting."""
    return InputError(
        Problem(f"{'.'.join(map(str, item['loc'])) or 'settings'}: {item['msg']}.", file=file)
        for item in error.errors()
    )
