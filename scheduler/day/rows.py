"""The one schema of a trading day: a row type per table, with each column's meaning and unit."""

from datetime import date, time
from typing import Annotated, ClassVar, Literal

from pydantic import Field, field_validator

from scheduler.day import plain_words
from scheduler.day.clock import IRISH_TIME, SEM_START, zone_key
from scheduler.immutable import Record

Kind = Literal[
    "thermal", "energy_limited", "demand_side", "variable", "pumped_storage", "interconnector"
]
RunType = Literal["EA1", "EA2", "WD1", "EP1", "EP2"]
COMMITTED_KINDS: tuple[Kind, ...] = ("thermal", "energy_limited", "demand_side")

Name = Annotated[str, Field(min_length=1, max_length=200)]
Period = Annotated[int, Field(ge=1, description="Period of the horizon, counted from 1.")]
# Beyond these sizes the solver's tolerances no longer mean anything.
Signed = Annotated[float, Field(ge=-1e9, le=1e9)]
Amount = Annotated[float, Field(ge=0, le=1e9)]

# Other headers that mean a column: the market's own names, and plain words.
Aliases = dict[str, tuple[str, ...]]
_UNIT = ("Resource Name", "Resource", "Unit Name", "Unit ID", "Generator Unit")
_PERIOD = ("Trading Period", "Period Number")
_LINK = {
    "interconnector": ("Interconnector Name",),
    "max_import_mw": ("Import Capacity", "Maximum Import Available Transfer Capacity"),
    "max_export_mw": ("Export Capacity", "Maximum Export Available Transfer Capacity"),
}


class DayRow(Record):
    """What the day is. One row."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.DAY
    DESCRIPTIVE: ClassVar[tuple[str, ...]] = ("synthetic", "benchmark", "assumptions")
    ALIASES: ClassVar[Aliases] = {
        "trading_day": ("Trade Date", "Trading Date", "Date"),
        "run_type": ("Market Run",),
        "start_time": ("Day Start",),
        "timezone": ("TZ",),
    }

    trading_day: date | None = Field(description="The day's date, normally that of period 1.")
    run_type: RunType = Field("EP2", description="The market run that the inputs belong to.")
    period_minutes: float = Field(30, gt=0, le=1440, description="Length of a period, minutes.")
    trading_periods: int | None = Field(
        None,
        ge=1,
        description="Periods in the trading day; the rest are the overlap. Default: those from "
        "start_time to the same time on the next day, at most the horizon.",
    )
    currency: str = Field("EUR", min_length=1, max_length=8, description="Of prices and costs.")
    synthetic: bool = Field(False, description="The data is generated, and is labelled so.")
    start_time: time = Field(SEM_START, description="When period 1 starts, on the day's clock.")
    timezone: str = Field(
        IRISH_TIME.key, description="The day's clock, by a name such as America/New_York."
    )
    starts_day_before: bool = Field(
        False, description="Period 1 is on the evening before trading_day, as it is since 2018."
    )
    benchmark: bool = Field(
        False, description="No such schedule set the market's price, and runs are labelled so."
    )
    assumptions: str | None = Field(
        None, max_length=20_000, description="What was assumed in making the day, parted by bars."
    )

    @property
    def assumed(self) -> list[str]:
        return [text.strip() for text in (self.assumptions or "").split("|") if text.strip()]

    @field_validator("timezone")
    @classmethod
    def _known_zone(cls, name: str) -> str:
        return zone_key(name)

    @field_validator("start_time")
    @classmethod
    def _plain_time(cls, start: time) -> time:
        if start.tzinfo or start.second or start.microsecond:
            raise ValueError("Give hours and minutes only, such as 06:00")
        return start

    @field_validator("currency")
    @classmethod
    def _currency_code(cls, text: str) -> str:
        codes = {"€": "EUR", "euro": "EUR", "eur": "EUR", "£": "GBP", "gbp": "GBP", "usd": "USD"}
        return codes.get(text.lower(), text)


class DemandRow(Record):
    """Demand by period. These rows define the horizon."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.DEMAND
    ALIASES: ClassVar[Aliases] = {
        "period": _PERIOD,
        "schedule_demand_mw": ("Schedule Demand", "Demand", "Demand MW"),
        "price_taker_mw": ("Price Taker Generation",),
        "forecast_demand_mw": ("Forecast Demand",),
    }

    period: Period
    schedule_demand_mw: Signed = Field(description="Load less price-taker output, MW.")
    price_taker_mw: Signed = Field(0, description="Output of price takers, MW.")
    forecast_demand_mw: Signed | None = Field(
        None, description="Forecast of Schedule Demand, MW. Default: the actual."
    )


class UnitRow(Record):
    """A price-making unit, its technical offer data and its state before period 1."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.UNITS
    DESCRIPTIVE: ClassVar[tuple[str, ...]] = ("fuel", "owner")
    ALIASES: ClassVar[Aliases] = {
        "unit": _UNIT,
        "max_mw": ("Higher Operating Limit", "Maximum Generation", "Registered Capacity"),
        "kind": ("Unit Type",),
        "fuel": ("Fuel Type",),
        "owner": ("Participant", "Lead Participant"),
        "min_mw": ("Lower Operating Limit", "Minimum Stable Generation"),
        "ramp_up_mw_per_min": ("Ramp Up Rate",),
        "ramp_down_mw_per_min": ("Ramp Down Rate",),
        "min_on_hours": ("Minimum On Time",),
        "min_off_hours": ("Minimum Off Time",),
        "max_on_hours": ("Maximum On Time",),
        "start_cost_hot": ("Hot Start Up Cost",),
        "start_cost_warm": ("Warm Start Up Cost",),
        "start_cost_cold": ("Cold Start Up Cost",),
        "block_load_hot_mw": ("Block Load Hot",),
        "block_load_warm_mw": ("Block Load Warm",),
        "block_load_cold_mw": ("Block Load Cold",),
        "energy_limit_mwh": ("Energy Limit",),
        "pump_mw": ("Pumping Capacity",),
    }

    unit: Name = Field(description="The unit's name.")
    max_mw: Signed = Field(description="Higher operating limit, MW.")
    kind: Kind = Field("thermal", description="Which rules apply to the unit.")
    fuel: Name | None = Field(None, description="Groups the unit in charts.")
    owner: Name | None = Field(None, description="Groups the unit in screens. Default: its own.")
    min_mw: Signed = Field(0, description="Lower operating limit, MW.")
    ramp_up_mw_per_min: Amount | None = Field(None, description="MW a minute. Default: no limit.")
    ramp_down_mw_per_min: Amount | None = Field(None, description="MW a minute. Default: no limit.")
    min_on_hours: Amount = Field(0, description="Minimum on time, hours.")
    min_off_hours: Amount = Field(0, description="Minimum off time, hours.")
    max_on_hours: Amount | None = Field(None, description="Maximum on time, hours. Default: none.")
    must_run: bool = Field(False, description="On whenever available.")
    no_load_cost: Signed = Field(0, description="Cost per hour while on.")
    start_cost_hot: Amount | None = Field(None, description="Per start. Default: the warm cost.")
    start_cost_warm: Amount | None = Field(None, description="Per start. Default: the cold cost.")
    start_cost_cold: Amount = Field(0, description="Per start.")
    block_load_hot_mw: Amount | None = Field(None, description="MW. Default: the warm block load.")
    block_load_warm_mw: Amount | None = Field(None, description="MW. Default: the cold block load.")
    block_load_cold_mw: Amount = Field(0, description="Output reached at once on a cold start, MW.")
    hot_hours: Amount = Field(0, description="Off for less than this, a start is hot. Hours.")
    warm_hours: Amount = Field(0, description="Off for less than this, a start is warm. Hours.")
    start_limit_mw: Amount | None = Field(
        None, description="Replaces block load plus half a period's ramp in the start rule, MW."
    )
    stop_limit_mw: Amount | None = Field(
        None, description="Replaces half a period's ramp in the stop rule, MW."
    )
    initial_mw: Signed = Field(0, description="Output in the period before the first, MW.")
    initial_on: bool | None = Field(
        None, description="On in the period before the first. Default: initial_mw above 0."
    )
    initial_hours: Amount | None = Field(
        None, description="Time already spent on or off, hours. Default: very long."
    )
    carried_start_cost: Amount = Field(
        0, description="Start cost that the day before left for uplift to recover."
    )
    energy_limit_mwh: Amount | None = Field(None, description="Over the trading day, MWh.")
    overlap_energy_limit_mwh: Amount | None = Field(
        None, description="Over the overlap, MWh. Default: a quarter of energy_limit_mwh."
    )
    reservoir: Name | None = Field(None, description="A pumped storage unit's reservoir.")
    pump_mw: Amount = Field(0, description="Pumping capacity as a positive number, MW.")
    cycle_efficiency: float = Field(1, gt=0, le=1, description="MWh stored per MWh pumped.")
    interconnector: Name | None = Field(None, description="An interconnector unit's link.")
    steady_intervals: int = Field(
        0, ge=0, description="Five-minute intervals to wait after moving before reversing."
    )

    @property
    def is_committed(self) -> bool:
        """Whether the unit is of a kind that starts and stops."""
        return self.kind in COMMITTED_KINDS

    @property
    def starts_on(self) -> bool:
        return self.initial_mw > 0 if self.initial_on is None else self.initial_on

    @property
    def start_costs(self) -> tuple[float, float, float]:
        """Hot, warm and cold, with defaults filled in."""
        return _by_warmth(self.start_cost_hot, self.start_cost_warm, self.start_cost_cold)

    @property
    def block_loads_mw(self) -> tuple[float, float, float]:
        """Hot, warm and cold, with defaults filled in."""
        return _by_warmth(self.block_load_hot_mw, self.block_load_warm_mw, self.block_load_cold_mw)


def _by_warmth(hot: float | None, warm: float | None, cold: float) -> tuple[float, float, float]:
    warm = cold if warm is None else warm
    return (warm if hot is None else hot, warm, cold)


class OfferRow(Record):
    """One step of a unit's offer. Quantities rise strictly and prices never fall."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.OFFERS
    ALIASES: ClassVar[Aliases] = {
        "unit": _UNIT,
        "quantity_mw": ("Quantity", "Offer Quantity"),
        "price": ("Offer Price",),
        "period": _PERIOD,
    }

    unit: Name = Field(description="The unit that offers.")
    quantity_mw: Signed = Field(description="The step's upper end, MW.")
    price: Signed = Field(description="Per MWh.")
    period: int | None = Field(
        None, ge=1, description="Default: every period. A period's own steps replace the day's."
    )


class AvailabilityRow(Record):
    """A unit's limits in one period, where they differ from its usual ones."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.AVAILABILITY
    ALIASES: ClassVar[Aliases] = {
        "unit": _UNIT,
        "period": _PERIOD,
        "max_mw": ("Availability", "Higher Operating Limit"),
        "min_mw": ("Lower Operating Limit", "Minimum Stable Generation"),
    }

    unit: Name = Field(description="The unit.")
    period: Period
    max_mw: Signed | None = Field(None, description="Higher limit, MW. Default: the unit's.")
    min_mw: Signed | None = Field(None, description="Lower limit, MW. Default: the unit's.")
    non_compliant: bool = Field(False, description="Producing above its constrained schedule.")


class ReservoirRow(Record):
    """The store that pumped storage units share."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.RESERVOIRS
    ALIASES: ClassVar[Aliases] = {
        "max_mwh": ("Maximum Storage Capacity",),
        "min_mwh": ("Minimum Storage Capacity",),
        "target_mwh": ("Target Reservoir Level",),
    }

    reservoir: Name = Field(description="The reservoir's name.")
    max_mwh: Amount = Field(description="Highest level, MWh.")
    initial_mwh: Amount = Field(description="Level before period 1, MWh.")
    min_mwh: Amount = Field(0, description="Lowest level, MWh.")
    target_mwh: Amount = Field(0, description="Least level at the end of the trading day, MWh.")
    end_target_mwh: Amount | None = Field(
        None, description="Least level at the end of the overlap, MWh. Default: half the target."
    )


class InterconnectorRow(Record):
    """A link to another market. Imports are positive."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.INTERCONNECTORS
    ALIASES: ClassVar[Aliases] = _LINK | {
        "ramp_mw_per_min": ("Aggregate Interconnector Ramp Rate",)
    }

    interconnector: Name = Field(description="The interconnector's name.")
    max_import_mw: Amount = Field(description="Import capacity, MW.")
    max_export_mw: Amount = Field(description="Export capacity as a positive number, MW.")
    ramp_mw_per_min: Amount | None = Field(
        None, description="Aggregate ramp, MW a minute. Default: no limit."
    )
    initial_flow_mw: Signed = Field(0, description="Flow before period 1, MW.")


class TransferCapacityRow(Record):
    """An interconnector's capacity in one period, where it differs from the usual."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.TRANSFER_CAPACITY
    ALIASES: ClassVar[Aliases] = _LINK | {"period": _PERIOD}

    interconnector: Name = Field(description="The interconnector.")
    period: Period
    max_import_mw: Amount | None = Field(None, description="MW. Default: the interconnector's.")
    max_export_mw: Amount | None = Field(None, description="MW. Default: the interconnector's.")


class ForbiddenRegionRow(Record):
    """A range in which a unit's output may not rest. Used by multi-interval pricing only."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.FORBIDDEN_REGIONS
    ALIASES: ClassVar[Aliases] = {"unit": _UNIT}

    unit: Name = Field(description="The unit.")
    from_mw: Signed = Field(description="Lower edge, MW.")
    to_mw: Signed = Field(description="Upper edge, MW.")


class PublishedRow(Record):
    """The operator's schedule."""

    PLAIN_WORDS: ClassVar[Aliases] = plain_words.PUBLISHED
    ALIASES: ClassVar[Aliases] = {
        "unit": _UNIT,
        "period": _PERIOD,
        "msq_mw": ("MSQ", "Market Schedule Quantity"),
    }

    unit: Name = Field(description="The unit.")
    period: Period
    msq_mw: Signed = Field(description="Market Schedule Quantity, MW.")
