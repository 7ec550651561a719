"""An invented fleet of about the all-island system's size and mix. No unit is a real one."""

from dataclasses import dataclass
from typing import Any

Row = dict[str, Any]


@dataclass(frozen=True)
class Plant:
    """A committed unit: its row of the units table, and its first offer step's usual price."""

    row: Row
    price: float

    @property
    def name(self) -> str:
        return str(self.row["unit"])

    @property
    def full_load_price(self) -> float:
        return float(self.price + self.row.get("no_load_cost", 0) / self.row["max_mw"])


def _steam(name: str, fuel: str, mw: int, price: float, ramp: float, start: int) -> Plant:
    """Slow to start and dear to cycle: coal, oil and combined-cycle gas."""
    row = {
        "unit": name,
        "fuel": fuel,
        "max_mw": mw,
        "min_mw": round(0.42 * mw),
        "ramp_up_mw_per_min": ramp,
        "ramp_down_mw_per_min": 15,
        "min_on_hours": 6 if fuel == "coal" else 4,
        "min_off_hours": 4,
        "no_load_cost": round(0.2 * price * mw),
        "start_cost_hot": round(0.6 * start),
        "start_cost_warm": round(0.8 * start),
        "start_cost_cold": start,
        "block_load_hot_mw": round(0.25 * mw),
        "block_load_cold_mw": round(0.1 * mw),
        "hot_hours": 10,
        "warm_hours": 48,
        "steady_intervals": 2,
    }
    return Plant(row, price)


def _peat(name: str, mw: int, price: float) -> Plant:
    row = {"unit": name, "fuel": "peat", "max_mw": mw, "min_mw": mw // 2, "must_run": True}
    return Plant(row | {"ramp_up_mw_per_min": 2, "ramp_down_mw_per_min": 2}, price)


def _peaker(name: str, fuel: str, mw: int, price: float, start: int) -> Plant:
    row = {"unit": name, "fuel": fuel, "max_mw": mw, "min_mw": mw // 6, "start_cost_cold": start}
    ramps = {"ramp_up_mw_per_min": 8, "ramp_down_mw_per_min": 10}
    return Plant(row | ramps | {"min_off_hours": 0.5, "no_load_cost": 6 * mw}, price)


def _hydro(name: str, mw: int, price: float) -> Plant:
    row = {"unit": name, "kind": "energy_limited", "fuel": "hydro", "max_mw": mw}
    return Plant(row | {"energy_limit_mwh": 9 * mw}, price)


def _demand_side(name: str, mw: int, price: float) -> Plant:
    row = {"unit": name, "kind": "demand_side", "fuel": "demand side", "max_mw": mw}
    return Plant(row | {"min_mw": 4, "max_on_hours": 2, "start_cost_cold": 400}, price)


PLANTS = (
    _steam("Blackthorn 1", "coal", 290, 22.4, 2, 52_000),
    _steam("Blackthorn 2", "coal", 290, 22.9, 2, 52_000),
    _steam("Blackthorn 3", "coal", 280, 23.7, 2, 52_000),
    _steam("Whitebeam", "coal", 240, 27.5, 2, 34_000),
    _steam("Alder CCGT", "gas", 440, 30.2, 5, 38_000),
    _steam("Birch CCGT", "gas", 425, 31.6, 5, 35_000),
    _steam("Cherry CCGT", "gas", 410, 33.1, 4, 33_000),
    _steam("Elder CCGT", "gas", 400, 34.9, 4, 30_000),
    _steam("Hazel CCGT", "gas", 395, 36.8, 4, 28_000),
    _steam("Holly CCGT", "gas", 380, 39.0, 3.5, 26_000),
    _steam("Juniper CCGT", "gas", 350, 41.7, 3.5, 23_000),
    _steam("Rowan CCGT", "gas", 330, 44.6, 3, 20_000),
    _steam("Spindle CCGT", "gas", 250, 48.3, 3, 14_000),
    _steam("Willow", "gas", 240, 53.0, 2, 11_000),
    _steam("Yew 1", "oil", 230, 88.0, 2, 19_000),
    _steam("Yew 2", "oil", 230, 92.0, 2, 19_000),
    _peat("Bog Myrtle", 120, 18.0),
    _peat("Bog Cotton", 110, 19.5),
    _peaker("Aspen GT1", "gas", 110, 56.0, 2_600),
    _peaker("Aspen GT2", "gas", 110, 57.5, 2_600),
    _peaker("Bramble GT", "gas", 100, 59.5, 2_800),
    _peaker("Gorse GT1", "distillate", 58, 148.0, 900),
    _peaker("Gorse GT2", "distillate", 58, 154.0, 900),
    _peaker("Heather GT", "distillate", 104, 171.0, 2_400),
    _peaker("Fuchsia GT", "distillate", 104, 196.0, 21_000),
    _hydro("Salmon Leap", 86, 1.0),
    _hydro("Otter Weir", 64, 1.5),
    _hydro("Heron Falls", 42, 2.0),
    _demand_side("Harbour DSU", 45, 295.0),
    _demand_side("Midlands DSU", 35, 365.0),
)

RESERVOIR = "Eagle Lough"
PUMPS = ("Eagle Lough 1", "Eagle Lough 2")
PUMP: Row = {
    "kind": "pumped_storage",
    "fuel": "pumped storage",
    "reservoir": RESERVOIR,
    "max_mw": 140,
    "pump_mw": 135,
    "cycle_efficiency": 0.72,
}

EAST_LINK, NORTH_LINK = "East Link", "North Link"
# Import and export capacity, MW. One trader holds each link's.
LINKS = {EAST_LINK: (500, 500), NORTH_LINK: (250, 150)}
LINK_RAMP_MW_PER_MIN = 5

# Most wind takes the price and lowers Schedule Demand; this farm offers into the market.
WIND_FARM, WIND_FARM_MW = "Curlew Wind", 300
PRICE_TAKING_WIND_MW = 3_200


def trader(link: str) -> str:
    return f"{link} trader"
