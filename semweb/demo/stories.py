"""The demo's fortnight: ordinary days, and one day for each way in which a price goes wrong."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date, timedelta
from random import Random

from scheduler.day import Day
from semweb.demo import fleet
from semweb.demo.conditions import Conditions, between, ordinary, through, to_day

SEED = 2015
FIRST_DAY = date(2015, 11, 2)
# The share of wind capacity that blows at 06:00 on each day, and on the morning after the last.
_WIND = (0.35, 0.2, 0.05, 0.25, 0.4, 0.55, 0.85, 0.4, 0.12, 0.2, 0.15, 0.2, 0.35, 0.45, 0.3)


@dataclass(frozen=True)
class DemoDay:
    story: str | None  # None on an ordinary day.
    title: str
    day: Day

    @property
    def name(self) -> str:
        return "_".join(filter(None, ("demo", str(self.day.trading_day), self.story)))


def _shortage(day: Conditions) -> None:
    """A cold, still evening with two large units out, and a third that trips before the peak."""
    day.load_mw *= 1.11
    day.wind_share = through({6: 0.06, 17: 0.02, 24: 0.08, 30: 0.25})
    day.take_out("Birch CCGT")
    day.take_out("Blackthorn 3")
    day.take_out("Yew 2")
    day.take_out("Alder CCGT", 15.5, 23)


def _dry_spell(day: Conditions) -> None:
    """The evening peak needs the hydro units for longer than they have water."""
    day.wind_share = through({6: 0.3, 16: 0.04, 20: 0.04, 30: 0.15})
    day.load_mw *= 1.015
    day.water_share = 0.02
    for unit in ("Birch CCGT", "Cherry CCGT", "Elder CCGT", "Yew 1", "Yew 2"):
        day.take_out(unit)


def _windy_night(day: Conditions) -> None:
    """Wind that takes the price outruns load, pumping and the exports nominated."""
    day.wind_share = through({6: 0.55, 18: 0.7, 24: 0.88, 27: 0.99, 29: 0.99, 31: 0.85, 36: 0.7})
    day.load_mw *= 0.92
    day.nominate(fleet.EAST_LINK, through({6: -150}))


def _uplift_spike(day: Conditions) -> None:
    """For one half hour the system needs its last unit, which is dear to start."""
    day.wind_share = through({6: 0.12, 17: 0.06, 19: 0.06, 30: 0.2})
    for unit in ("Cherry CCGT", "Elder CCGT", "Yew 1", "Yew 2", "Heather GT"):
        day.take_out(unit)
    day.take_out(fleet.trader(fleet.NORTH_LINK))
    [peak] = between(17.5, 18)
    day.load_mw[peak] += 5_680 - day.demand_mw[peak]  # 70 MW below all that is available.


def _unreachable_target(day: Conditions) -> None:
    """The station is out for the day, and still submits a target above its level."""
    for unit in fleet.PUMPS:
        day.take_out(unit)
    day.target_mwh = 1_550


def _capacity_cut(day: Conditions) -> None:
    """A link loses half its capacity after the nominations on it were fixed."""
    day.nominate(fleet.EAST_LINK, through({6: 100, 8: 450, 21: 450, 24: 100}))
    day.transfer_capacity += [
        {"interconnector": fleet.EAST_LINK, "period": t + 1, "max_import_mw": 250}
        for t in between(13, 16)
    ]


def _rugged(day: Conditions) -> None:
    """A gale drops at dusk, just as large imports start turning into large exports.

    Enough plant is on for the hour after it, but that plant cannot ramp as fast as the wind falls.
    """
    day.wind_share = through({6: 0.15, 14: 0.2, 16.5: 0.85, 18.5: 0.85, 19: 0.12, 30: 0.2})
    flow_mw = through({6: 0, 15.5: 450, 18.5: 450, 21.5: -450, 23.5: -450, 30: 0})
    day.nominate(fleet.EAST_LINK, flow_mw)
    day.nominate(fleet.NORTH_LINK, through({6: 100}))


_STORIES: dict[int, tuple[str, str, Callable[[Conditions], None]]] = {
    2: ("shortage", "Shortage at the evening peak", _shortage),
    3: ("capacity_cut", "Transfer capacity cut", _capacity_cut),
    5: ("windy_night", "Windy night", _windy_night),
    7: ("dry_spell", "Hydro short of water", _dry_spell),
    8: ("uplift_spike", "Uplift spike", _uplift_spike),
    10: ("rugged", "Sudden wind drop", _rugged),
    11: ("unreachable_target", "Unreachable reservoir target", _unreachable_target),
}


def demo_day(place: int, seed: int = SEED) -> DemoDay:
    """The day at a place in the fortnight, counted from 0."""
    wind = (_WIND[place], _WIND[place + 1])
    conditions = ordinary(FIRST_DAY + timedelta(days=place), wind, Random(seed * 100 + place))
    if place not in _STORIES:
        return DemoDay(None, "Ordinary day", to_day(conditions))
    story, title, tell = _STORIES[place]
    tell(conditions)
    return DemoDay(story, title, to_day(conditions))


def fortnight(seed: int = SEED) -> list[DemoDay]:
    """Fourteen synthetic days in date order. The same seed gives the same days."""
    return [demo_day(place, seed) for place in range(len(_WIND) - 1)]


def story_day(story: str, seed: int = SEED) -> Day:
    places = {name: place for place, (name, _, _) in _STORIES.items()}
    return demo_day(places[story], seed).day
