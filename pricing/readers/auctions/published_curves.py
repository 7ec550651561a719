"""SEMOpx's bid and ask curves (EA-004), as its Data Publication Guide describes them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, time, timedelta

from pricing.markets import PriceMarket
from pricing.published.auctions.curves import Curve, Curves, Side
from pricing.published.auctions.day import HALF_HOURS_SINCE, AuctionDay
from pricing.readers.auctions.names import named_by
from pricing.readers.xml_events import starts_with, xml_events
from scheduler.errors import InputError, Problem
from scheduler.tables import Decision, Report, Source, Table
from scheduler.tables.numbers import parse_numbers
from scheduler.tables.problems import listed, refusal, shown
from scheduler.tables.times.cells import parse_times

_SIDES: dict[str, Side] = {"purchase": "buy", "sell": "sell"}
_STEP = re.compile(r"(\d{1,3})([AB]?)", re.I)
_LARGEST = 1e9
# The half hours that the later intraday auctions trade, at the end of the day.
_LAST_HALF_HOURS = {"IDA2": 24, "IDA3": 12}
_AGAIN = "Use the BidAskCurves file as SEMOpx published it."


@dataclass
class _Element:
    name: str
    fields: dict[str, str]  # Its attributes, and the text of its children.
    children: list["_Element"] = field(default_factory=list)

    def all(self, name: str) -> Iterator["_Element"]:
        for child in self.children:
            yield from [child] if child.name == name else child.all(name)


def _tree(source: Source) -> _Element:
    """Names lose their case."""
    path = [_Element("", {})]
    for is_end, name, _, attributes, text in xml_events(source.data, source.name, _AGAIN):
        if not is_end:
            fields = {key.lower(): value for key, value in attributes.items()}
            path.append(_Element(name.lower(), fields))
        elif (element := path.pop()).fields or element.children:
            path[-1].children.append(element)
        elif text:
            path[-1].fields[element.name] = text
    return path[0]


def is_curves(source: Source) -> bool:
    return starts_with(source.data, "(?i:BidAskCurves|MarketArea)")


def read_curves(source: Source, report: Report) -> Iterator[AuctionDay]:
    days = [
        (area, day) for area in _tree(source).all("marketarea") for day in area.all("deliveryday")
    ]
    if not any(any(day.all("timestep")) for _, day in days):
        raise refusal(source.name, "It has no MarketArea with a DeliveryDay and TimeStep.", _AGAIN)
    for area, day in days:
        named = named_by(area.fields.get("marketareaname", ""), source.path.name)
        trading_day, steps = _date(day, source.name, report), list(day.all("timestep"))
        labels = [step.fields.get("timestepid", "") for step in steps]
        starts, minutes = _starts(labels, named.auction, named.market, trading_day)
        if unplaced := [shown(label) for label in labels if label not in starts]:
            message = f"{trading_day} has no such time steps, so they are left out"
            report.warn(Problem(f"{message}: {listed(unplaced)}.", source.name))
        curves = {}
        for label, step in zip(labels, steps, strict=True):
            if label in starts:
                where = f"Time step {label} of {trading_day}"
                if (key := (starts[label], named.jurisdiction)) in curves:
                    raise refusal(source.name, f"{where} is given twice.", _AGAIN)
                demand, supply = (_curve(step, name, where, source.name, report) for name in _SIDES)
                curves[key] = Curves(supply, demand, minutes, named.market.currency, False)
        if curves:
            found = AuctionDay(named.auction, named.market, trading_day, curves)
            sentence = f"{found.title}, with time steps of {minutes} minutes and prices in euro."
            report.understand(Decision("", "Curves", sentence, found.auction, file=source.name))
            yield found


def _date(day: _Element, file: str, report: Report) -> date:
    text = day.fields.get("day", "")
    [moment] = parse_times(Table(file, None, [], [], []), "Day", [text], report, day_first=True)
    if not isinstance(moment, datetime) or not 1970 < moment.year < 2200:
        raise refusal(file, f"The delivery day {shown(text)} is no date as dd/mm/yyyy.", _AGAIN)
    return moment.date()


def _starts(
    labels: list[str], auction: str, market: PriceMarket, trading_day: date
) -> tuple[dict[str, datetime], int]:
    """When each step starts, and how many minutes it lasts.

    Steps are numbered by the clock: one is left out in spring, and one with a B added in autumn.
    A file that counts straight through such a day is read so.
    """
    steps = {
        text: (int(m[1]), m[2].upper() == "B") for text in labels if (m := _STEP.fullmatch(text))
    }
    last = max((number for number, _ in steps.values()), default=0)
    is_hourly = auction == "DA" and (trading_day < HALF_HOURS_SINCE or last >= 23)
    minutes = 15 if last > 50 else 60 if is_hourly and last <= 25 else 30
    step, usual = timedelta(minutes=minutes), 24 * 60 // minutes
    first, end = (market.day_start(trading_day + timedelta(days)) for days in (0, 1))
    if len(steps) == last == _LAST_HALF_HOURS.get(auction):  # Counted from its own first period.
        return {text: end - step * (last + 1 - n) for text, (n, _) in steps.items()}, minutes

    midnight = datetime.combine(trading_day, time(), market.clock)
    by_clock = {}
    for text, (number, is_second) in steps.items():
        local = (midnight + market.day_starts + step * (number - 1)).replace(fold=is_second)
        start = local.astimezone(UTC)
        there = start.astimezone(market.clock)
        if (there.time(), there.fold) == (local.time(), is_second) and first <= start < end:
            by_clock[text] = start
    count = (end - first) // step
    is_counted = len(by_clock) < len(steps) and last <= count != usual
    if is_counted and not any(is_second for _, is_second in steps.values()):
        return {text: first + step * (n - 1) for text, (n, _) in steps.items() if n}, minutes
    return by_clock, minutes


def _curve(step: _Element, name: str, where: str, file: str, report: Report) -> Curve:
    points = [point.fields for point in step.all(name)]
    cells = [
        text
        for point in points
        for text in (point.get("price"), point.get("quantity") or point.get("volume"))
    ]
    table = Table(file, None, [], [], [], decimal_marks={"."})
    numbers = []
    for cell, number in zip(cells, parse_numbers(table, name, cells, report), strict=True):
        if not isinstance(number, float) or abs(number) > _LARGEST:
            what = "lacks its Price or its Volume" if cell is None else f"holds {shown(cell)}"
            message = f"{where} has a {name.title()} point that {what}."
            raise InputError([table.problem(message, fix=_AGAIN)])
        numbers.append(number)
    prices, quantities = numbers[::2], numbers[1::2]
    if max(quantities, default=0) <= 0:  # As in the result, where what is sold is negative.
        quantities = list(map(abs, quantities))
    return Curve.through(_SIDES[name], zip(prices, quantities, strict=True))
