"""What people call a day's columns. Such a header is used, and said to be, if no better one is.

A phrase under two columns gives its figure to both.
"""

Words = dict[str, tuple[str, ...]]


def _words(**phrases: str) -> Words:
    return {column: tuple(text.split(", ")) for column, text in phrases.items()}


_UNIT = "Generator, Generator Name, Name, Plant, Unit Code, Resource ID, Generating Unit"
_TIMES = (
    "Time, Start Time, Period Start, Period Starting, Period Beginning, Start, Date Time, "
    "Timestamp, Datetime, Clock Time, Interval, End Time, Period End, Period Ending"
)
_PERIOD = (
    f"{_TIMES}, Half Hour, Hour, Hour Ending, Delivery Period, Settlement Period, TP, Period No"
)
_MAX = "Capacity, Max Capacity, Max Output, Max Power, Max Generation, Pmax, HOL, Max Availability"
_MIN = (
    "Min Output, Min Power, Min Generation, Min Load, Min Stable, Min Stable Level, "
    "Min Stable Load, Min Availability, Pmin, MSG, LOL"
)
_LINK = _words(
    interconnector="Link, Name",
    max_import_mw="Import, Import Limit, Max Import Capacity, Import ATC",
    max_export_mw="Export, Export Limit, Max Export Capacity, Export ATC",
)

TIMES = tuple(_TIMES.split(", "))
DAY = _words(
    trading_day="Day, Delivery Date, Delivery Day",
    run_type="Run",
    period_minutes="Period Length, Period Duration, Trading Period Duration, Resolution",
    trading_periods="Number of Trading Periods",
)
DEMAND = _words(
    period=_PERIOD,
    schedule_demand_mw="Scheduled Demand, System Demand, Net Demand",
    price_taker_mw="Price Takers, Price Taker Output",
    forecast_demand_mw="Forecast",
)
UNITS = _words(
    unit=_UNIT,
    kind="Type",
    owner="Company, Participant Name, Owner Name, Member",
    max_mw=_MAX,
    min_mw=_MIN,
    ramp_up_mw_per_min="Ramp, Ramp Rate, Ramp Limit, Ramp Up Limit, Max Ramp Up",
    ramp_down_mw_per_min="Ramp, Ramp Rate, Ramp Limit, Ramp Down Limit, Max Ramp Down",
    min_on_hours="Min Up, Min Up Time, Min Run Time, Min Running Time, MUT",
    min_off_hours="Min Down, Min Down Time, MDT",
    max_on_hours="Max Up Time, Max Run Time",
    no_load_cost="No Load, NLC",
    start_cost_hot="Hot Start",
    start_cost_warm="Warm Start",
    start_cost_cold="Start Cost, Cold Start, Cost per Start",
    block_load_cold_mw="Block Load",
    initial_mw="Initial Output, Initial Generation, Initial Power",
    initial_on="Initially On",
    energy_limit_mwh="Daily Energy Limit, Max Daily Energy",
    pump_mw="Pump Load, Max Pump",
    cycle_efficiency="Efficiency, Round Trip Efficiency, Pump Efficiency",
)
OFFERS = _words(
    unit=_UNIT, period=_PERIOD, quantity_mw="Step Quantity, Q", price="Bid Price, Step Price, P"
)
AVAILABILITY = _words(
    unit=_UNIT, period=_PERIOD, max_mw=f"{_MAX}, Available, Available Capacity", min_mw=_MIN
)
RESERVOIRS = _words(
    reservoir="Name, Reservoir Name",
    max_mwh="Capacity, Max Level, Max Storage",
    min_mwh="Min Level, Min Storage",
    initial_mwh="Initial Level, Initial Storage",
    target_mwh="Target Level",
    end_target_mwh="End Target Level",
)
INTERCONNECTORS = _LINK | _words(ramp_mw_per_min="Ramp Rate, Ramp Limit")
TRANSFER_CAPACITY = _LINK | _words(period=_PERIOD)
FORBIDDEN_REGIONS = _words(unit=_UNIT)
PUBLISHED = _words(unit=_UNIT, period=_PERIOD, msq_mw="Output, Schedule")
