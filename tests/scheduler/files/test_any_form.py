"""One day, written in random combinations of forms, reads the same or is refused by name."""

import csv
import gzip
import io
import os
import random
from decimal import Decimal
from itertools import pairwise

import pytest

from scheduler.errors import InputError
from scheduler.files import day_from_tables, read_day
from tests.scheduler.files.samples import workbook

pytestmark = pytest.mark.slow

SEEDS = int(os.environ.get("SEMWEB_FUZZ_EXAMPLES", 120))
CAPACITY = {"Moneypoint": 1200, "Tarbert": 300}
DEMAND = [1190.5, 1310.25, 1450, 980]
TECHNICAL = {"Moneypoint": (2, 4, 25000), "Tarbert": (4.5, 1.5, 3000)}
STEPS = {"Moneypoint": [(600, -12.5), (1200, 45.25)], "Tarbert": [(150, 120), (300, 210.75)]}
LIMITS = {"Moneypoint": {2: 1140, 3: 900}, "Tarbert": {2: 0, 3: 150}}
# What one of the column's own unit is in each other unit.
POWER = {"MW": "1", "GW": "0.001", "kW": "1000"}
BY_PERIOD = POWER | {"MWh": "0.5"}
RAMP = {"MW/min": "1", "MW/h": "60", "MW per period": "30"}
TIME = {"hours": "1", "minutes": "60", "periods": "2"}
COST = {"€": "1", "k€": "0.001", "GBP": "0.8"}
PRICE = {"€/MWh": "1", "c/kWh": "0.1", "EUR/kWh": "0.001", "£/MWh": "0.8"}
CLEAN = {
    "day": {"trading_day": "2015-07-14"},
    "demand": [{"period": t, "schedule_demand_mw": mw} for t, mw in enumerate(DEMAND, 1)],
    "units": [
        {"unit": unit, "max_mw": CAPACITY[unit]}
        | dict(zip(("ramp_up_mw_per_min", "min_on_hours", "start_cost_cold"), cells, strict=True))
        for unit, cells in TECHNICAL.items()
    ],
    "offers": [
        {"unit": unit, "quantity_mw": mw, "price": price}
        for unit, steps in STEPS.items()
        for mw, price in steps
    ],
    "availability": [
        {"unit": unit, "period": period, "max_mw": mw}
        for unit, limits in LIMITS.items()
        for period, mw in limits.items()
    ],
}


class Writer:
    def __init__(self, seed):
        self.pick = random.Random(seed).choice
        self.container = self.pick(["csv", "semicolons", "quoted", "gz", "xlsx"])

    def begin(self):
        self.place = self.pick(["brackets", "after", "row", "cell"])
        self.units = [None]

    def column(self, names, units, times=1):
        """A header, and what writes a value of that unit's under it."""
        name, unit = self.pick(names), self.pick(list(units))
        self.units += [unit] * times
        place = self.place

        def cell(value, owner=None):
            size = Decimal(units[unit]) if unit != "%" else Decimal(1) / CAPACITY[owner] * 100
            number = float(round(Decimal(str(value)) * size, 12))
            text = repr(number).replace(".", "," if self.container == "semicolons" else ".")
            text = text.removesuffix(",0").removesuffix(".0")
            return (
                f"{text} {unit}"
                if place == "cell"
                else number
                if self.container == "xlsx"
                else text
            )

        forms = {"brackets": f"{name}# ({unit})", "after": f"{name}# in {unit}"}
        return forms.get(place, f"{name}#"), cell

    def table(self, headers, rows):
        head = [[header.replace("#", "") for header in headers]]
        if self.place == "row":
            head.append([None] * (len(headers) - len(self.units)) + self.units)
        return self.pick([[], [["Ex-post data"]]]) + head + rows

    def periods(self):
        clocks = ["05:00", "05:30", "06:00", "06:30", "07:00", "07:30", "08:00"]
        return self.pick(
            [
                ("Period", [1, 2, 3, 4]),
                ("Time", clocks[2:6]),
                ("Period ending", clocks[3:]),
                ("Start (UTC)", clocks[:4]),
                ("Period", [f"14/07/2015 {clock}" for clock in clocks[2:6]]),
                ("Interval", [f"{a}-{b}" for a, b in pairwise(clocks[2:])]),
            ]
        )

    def named_once(self, rows):
        if self.pick([True, False]):
            return rows
        return [[None if n % 2 else row[0], *row[1:]] for n, row in enumerate(rows)]

    def demand(self):
        self.begin()
        period, labels = self.periods()
        header, cell = self.column(["Demand", "Schedule Demand"], BY_PERIOD)
        rows = [[label, cell(mw)] for label, mw in zip(labels, DEMAND, strict=True)]
        if self.pick([True, False]):
            return self.table([period, header], rows)
        turned = [row for row in self.table([period, header], rows) if len(row) > 1]
        return list(map(list, zip(*turned, strict=True)))

    def technical(self):
        self.begin()
        columns = [
            self.column(["Max", "Registered Capacity", "Capacity"], POWER),
            self.column(["Ramp Up Rate", "Ramp up"], RAMP),
            self.column(["Minimum On Time", "Min up time"], TIME),
            self.column(["Start Cost", "Cold Start Up Cost"], COST),
        ]
        rows = [
            [
                unit,
                *(cell(v) for (_, cell), v in zip(columns, (CAPACITY[unit], *cells), strict=True)),
            ]
            for unit, cells in TECHNICAL.items()
        ]
        return self.table(["Unit", *(header for header, _ in columns)], rows)

    def offers(self):
        self.begin()
        (q, quantity), (p, price) = (
            self.column(["Quantity"], POWER | {"%": None}),
            self.column(["Price", "Offer Price"], PRICE),
        )
        pairs = {u: [[quantity(mw, u), price(x)] for mw, x in steps] for u, steps in STEPS.items()}
        if self.pick([True, False]):
            rows = [[unit, *pair] for unit in pairs for pair in pairs[unit]]
            return self.table(["Unit", q, p], self.named_once(rows))
        self.units += self.units[1:]
        headers = [header.replace("#", f" {n}") for n in (1, 2) for header in (q, p)]
        return self.table(["Unit", *headers], [[u, *a, *b] for u, (a, b) in pairs.items()])

    def availability(self):
        self.begin()
        period, labels = self.periods()
        shape = self.pick(["long", "periods", "units"])
        header, cell = self.column(["Availability"], BY_PERIOD | {"%": None}, 1 + (shape != "long"))
        cells = {
            u: {labels[t - 1]: cell(mw, u) for t, mw in at.items()} for u, at in LIMITS.items()
        }
        if shape == "long":
            rows = [[unit, *item] for unit in cells for item in cells[unit].items()]
            return self.table(["Unit", period, header], self.named_once(rows))
        title = [[header.replace("#", "")]]
        if shape == "units":
            rows = [[label, *(cells[unit][label] for unit in cells)] for label in labels[1:3]]
            return title + self.table([period, *cells], rows)
        rows = [[unit, *at.values()] for unit, at in cells.items()]
        return title + self.table([f"Unit / {period}", *map(str, labels[1:3])], rows)

    def write(self, folder):
        tables = {"day": [["Trade Date"], ["14/07/2015"]], "demand": self.demand()}
        tables |= {"units": self.technical(), "offers": self.offers()}
        tables["availability"] = self.availability()
        if self.container == "xlsx":
            (folder / "day.xlsx").write_bytes(workbook(**tables))
            return
        for name, rows in tables.items():
            text = io.StringIO()
            csv.writer(text, delimiter=";" if self.container == "semicolons" else ",").writerows(
                rows
            )
            lines = text.getvalue().splitlines()
            data = "\n".join(f'"{x}"' if self.container == "quoted" else x for x in lines).encode()
            if self.container == "gz":
                (folder / f"{name}.csv.gz").write_bytes(gzip.compress(data))
            else:
                (folder / f"{name}.csv").write_bytes(data)


@pytest.mark.parametrize("rate", ["1.25", ""])
def test_no_form_gives_another_day(tmp_path, rate):
    expected, refused = day_from_tables(CLEAN), {}
    for seed in range(SEEDS):
        (folder := tmp_path / str(seed)).mkdir()
        Writer(seed).write(folder)
        try:
            assert read_day(folder, choices={"rate of GBP": rate}) == expected, seed
        except InputError as error:
            refused[seed] = str(error)
    # What may stay in doubt: 1,450 as a thousand and more, and unmarked times beside ends.
    causes = ["ambiguous", "starts or the ends", *([] if rate else ["in GBP"])]
    assert {
        seed: text for seed, text in refused.items() if not any(c in text for c in causes)
    } == {}
    assert len(refused) < SEEDS * (0.2 if rate else 0.75)
