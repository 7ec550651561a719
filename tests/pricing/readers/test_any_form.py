"""One history, written in random combinations of the forms that files come in."""

import gzip
import json
import random
from datetime import UTC, date, datetime, time, timedelta
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest

from pricing.readers.prices import read_history
from scheduler.errors import InputError
from tests.scheduler.files.samples import workbook

pytestmark = pytest.mark.slow

IRISH = ZoneInfo("Europe/Dublin")
# Winter, summer and both clock changes, in each market. Some dates can be read either way round.
FIRST_DAYS = ["2013-02-04", "2013-07-15", "2013-03-29", "2013-10-25"]
FIRST_DAYS += ["2022-01-10", "2022-07-05", "2022-03-26", "2022-10-29"]
ZONES = {"UTC": UTC, "CET": ZoneInfo("Europe/Berlin"), "Irish time": IRISH}
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%y"]
UNITS = {"": 1, " (EUR/MWh)": 1, " [c/kWh]": 10, " (€/kWh)": 1000}


def history(chance):
    """Three trading days, as (trading day, period, start, price), and the length of a period."""
    first = date.fromisoformat(chance.choice(FIRST_DAYS))
    starts = timedelta(hours=6 if first.year < 2018 else -1)
    step = timedelta(minutes=chance.choice([15, 30, 30, 60]))
    rows = []
    for day in (first + timedelta(days) for days in range(3)):
        start, end = (
            (datetime.combine(day + timedelta(days), time(), IRISH) + starts).astimezone(UTC)
            for days in (0, 1)
        )
        for period in range((end - start) // step):
            price = Decimal(chance.randrange(-5000, 90_000)) / 100
            rows.append((day, period + 1, start + period * step, price))
    return rows, step


def time_columns(chance, step):
    """Headers, a function from a row to its cells, and whether rows may be in any order."""
    name, zone = chance.choice(list(ZONES.items()))
    day_form = chance.choice(DATES)

    def stamp(at):
        return at.astimezone(zone).strftime(f"{day_form} %H:%M")

    def dated(at):
        return stamp(at).split()

    def labelled_end(at):
        local = at.astimezone(zone).replace(tzinfo=None)
        return [local.strftime(day_form), f"{local + step:%H:%M}".replace("00:00", "24:00")]

    forms = {
        "start": ([f"Time ({name})"], lambda day, n, at: [stamp(at)]),
        "offset": (["Time"], lambda day, n, at: [at.astimezone(zone).isoformat()]),
        "end": ([f"Period ending ({name})"], lambda day, n, at: [stamp(at + step)]),
        "end label": (["Date", f"Period ending ({name})"], lambda day, n, at: labelled_end(at)),
        "end first": (
            [f"End ({name})", f"Start ({name})"],
            lambda day, n, at: [stamp(at + step), stamp(at)],
        ),
        "range": ([f"MTU ({name})"], lambda day, n, at: [f"{stamp(at)} - {stamp(at + step)}"]),
        "clock": (["Date", f"Time ({name})"], lambda day, n, at: dated(at)),
        "clock range": (
            ["Date", f"Time ({name})"],
            lambda day, n, at: [dated(at)[0], f"{dated(at)[1]}-{dated(at + step)[1]}"],
        ),
        "trade clock": (
            ["Trade date", f"Start time ({name})"],
            lambda day, n, at: [day.strftime(day_form), dated(at)[1]],
        ),
        "trade period": (["Trade Date", "Period"], lambda day, n, at: [day.strftime(day_form), n]),
        "plain period": (["Date", "Period"], lambda day, n, at: [day.strftime(day_form), n]),
        "local and utc": (
            ["Local time", "Time UTC"],
            lambda day, n, at: [f"{at.astimezone(IRISH):%F %R}", f"{at:%F %R}"],
        ),
        "auction": (
            ["Auction time", "Delivery"],
            lambda day, n, at: [f"{day - timedelta(1)} 11:00", f"{at.astimezone(IRISH):%F %R}"],
        ),
        "flag": (
            [f"Time ({name})", "Repeated hour"],
            lambda day, n, at: [stamp(at), "NY"[at.astimezone(zone).fold]],
        ),
        "zone column": (
            ["Time", "Time zone"],
            lambda day, n, at: [stamp(at), at.astimezone(zone).tzname()],
        ),
    }
    form = chance.choice(list(forms))
    return form, *forms[form]


def written(chance, rows, step):
    form, headers, cells = time_columns(chance, step)
    unit, size = chance.choice(list(UNITS.items()))
    table = [[*cells(*row[:3]), float(row[3] / size)] for row in rows]
    headers = [*headers, chance.choice(["Price", "SMP"]) + unit]
    if form == "trade period" and chance.random() < 0.5:
        days = dict.fromkeys(row[0] for row in table)
        wide = [[day, *(row[2] for row in table if row[0] == day)] for day in days]
        title = [f"Prices{unit}"]
        return form, [title, ["Trade Date", *range(1, max(map(len, wide)))], *wide]
    if chance.random() < 0.3:
        headers, table = [*headers, "Load"], [[*row, 4000] for row in table]
    if chance.random() < 0.2:
        table = [row for row in table for _ in range(2)]
    if chance.random() < 0.3:
        table.reverse()
    return form, [headers, *table]


def saved(chance, table):
    kind = chance.choice(["csv", "csv", "semicolons", "gz", "xlsx", "json"])
    if kind == "xlsx":
        return workbook(day=None, demand=None, units=None, offers=None, prices=table)
    if kind == "json" and len(table[0]) > 1:
        return json.dumps(
            {"items": [dict(zip(table[0], r, strict=True)) for r in table[1:]]}
        ).encode()
    separator, mark = (";", ",") if kind == "semicolons" else (",", ".")
    text = "\n".join(
        separator.join(f"{c:.6f}".replace(".", mark) if type(c) is float else str(c) for c in row)
        for row in table
    )
    return gzip.compress(text.encode()) if kind == "gz" else text.encode()


def check(seed, path):
    chance = random.Random(seed)
    rows, step = history(chance)
    form, table = written(chance, rows, step)
    path.write_bytes(saved(chance, table))
    if form == "plain period":
        with pytest.raises(InputError, match="from midnight or from the trading day"):
            read_history(path)
        return
    [series] = read_history(path)
    assert series.period_minutes == step.seconds // 60, (seed, form)
    found = [(point.trading_day, point.start_time, point.price) for point in series.points]
    assert found == [(day, start, float(price)) for day, _, start, price in rows], (seed, form)


@pytest.mark.parametrize("batch", range(4))
def test_every_form_gives_the_same_history_or_a_refusal_with_its_cause(tmp_path, batch):
    for seed in range(40 * batch, 40 * batch + 40):
        check(seed, tmp_path / "prices")
