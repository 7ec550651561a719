"""A trading day's tables from the reports."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import takewhile
from statistics import fmean

from pricing.readers.offers import reports as names
from pricing.readers.offers.assumptions import Assumptions
from pricing.readers.offers.fields import field_warnings
from pricing.readers.offers.initial_state import CarryOver, with_initial_state
from pricing.readers.offers.reports import (
    HALF_HOUR,
    InconsistentUnitError,
    Reports,
    trading_day_start,
)
from pricing.readers.offers.units import Cells, Unit, offer_rows, reservoir_rows, unit_row
from scheduler.day import Day
from scheduler.errors import InputError, Problem
from scheduler.files.reading import day_from_document
from scheduler.tables import Report, Source
from scheduler.tables.decisions import Decision
from scheduler.tables.problems import listed, refusal, shown

OVERLAP_PERIODS = 12
# What the guide leaves open: each choice's label and options, the default first.
CHOICES = {
    "northern_currency": ("Northern offers are in", {"EUR": "euro", "GBP": "sterling"}),
    "on_off_times": ("On and off times are in", {"hours": "hours", "minutes": "minutes"}),
}

_LEFT_OUT = "A unit whose data is inconsistent is left out"

ByTime = Mapping[datetime, float]


def read_reports(sources: Sequence[Source], place: str) -> Reports:
    reports = Reports(sources)
    if missing := [name for name in names.REQUIRED if not reports[name]]:
        fix = "Add it, or get the day's offers with `semweb fetch --what offers`."
        raise InputError(
            [Problem(f"A day needs SEMO's {n} report.", place, fix=fix) for n in missing]
        )
    if not reports.trading_days:
        raise refusal(place, f"{names.COMMERCIAL} gives no trade date and no start time.")
    return reports


def only_trading_day(reports: Reports, place: str, report: Report) -> date:
    days = {str(day): day for day in reports.trading_days}
    if (wanted := report.chosen("trading_day")) in days:
        report.understand(Decision("trading_day", "Trading day", "", str(wanted)))
        return days[str(wanted)]
    if len(days) > 1 or wanted:
        fix = "Choose one with --choose trading_day=DATE, or load them all."
        raise refusal(place, f"These are the offers of {listed(days)}.", fix)
    return reports.trading_days[0]


def offer_day(
    reports: Reports,
    trading_day: date,
    place: str,
    report: Report,
    carry_over: CarryOver | None = None,
) -> Day:
    maker = _Tables(reports, trading_day, place, report)
    for warning in field_warnings(reports):
        report.warn(warning)
    day = _without_faulty_units(maker.tables(), place, report, maker.assumed)
    day = with_initial_state(day, maker.metered_mw, carry_over, maker.assumed)
    header = day.day.model_copy(update={"assumptions": str(maker.assumed)})
    return day.model_copy(update={"day": header})


def _without_faulty_units(tables: Cells, place: str, report: Report, assumed: Assumptions) -> Day:
    """A unit that fails the day's checks is left out, unless all do."""
    units = {row["unit"] for row in tables.get("units", ()) if "interconnector" not in row}
    try:
        day_from_document(tables, place, Report())
    except InputError as error:
        faulty = {p.unit: p for p in reversed(error.problems) if p.unit and p.unit in units}
        for name, problem in faulty.items() if faulty.keys() < units else ():
            assumed.warn(_LEFT_OUT, name, replace(problem, row=None))
            for table in tables.keys() & {"units", "offers", "availability"}:
                tables[table] = [row for row in tables[table] if row["unit"] != name]
        used = {row.get("reservoir") for row in tables.get("units", ())}
        tables["reservoirs"] = [r for r in tables.get("reservoirs", ()) if r["reservoir"] in used]
    return day_from_document(tables, place, report)


class _Tables:
    def __init__(self, reports: Reports, trading_day: date, place: str, report: Report) -> None:
        self.reports, self.trading_day, self.place, self.report = (
            reports,
            trading_day,
            place,
            report,
        )
        self.assumed = Assumptions(report)
        self.assumed.add("The reader follows SEMO's guide, and has met no real offer report")
        self.load_mw = reports.required_series(names.LOAD, "Aggregated Forecast", trading_day)[""]
        self.wind_mw = reports.required_series(names.WIND, "Forecast", trading_day).get("", {})
        # Despite its name, the field holds the MWh of a half hour.
        metered = reports.required_series(names.METER, "Metered MW", trading_day)
        self.metered_mw = {u: {t: 2 * mwh for t, mwh in by.items()} for u, by in metered.items()}
        self.starts = self._horizon()

    def _horizon(self) -> list[datetime]:
        first = trading_day_start(self.trading_day)
        self.trading_periods = (
            trading_day_start(self.trading_day + timedelta(days=1)) - first
        ) // HALF_HOUR
        wanted = [first + n * HALF_HOUR for n in range(self.trading_periods + OVERLAP_PERIODS)]
        in_day = wanted[: self.trading_periods]
        if not any(map(self._wind_in, in_day)):
            self.wind_mw = {}
        starts = list(takewhile(lambda t: t in self.load_mw, wanted))
        if not starts or any(start in self.load_mw for start in in_day[len(starts) :]):
            raise self._gap(names.LOAD, wanted[len(starts)])
        if self.wind_mw:
            covered = list(takewhile(self._wind_in, starts))
            if len(covered) < min(len(starts), self.trading_periods):
                raise self._gap(names.WIND, starts[len(covered)])
            starts = covered
        if len(starts) < self.trading_periods:
            self.assumed.add(f"The day ends after {len(starts)} periods, with the load forecast")
        elif len(starts) > self.trading_periods:
            self.assumed.add("The last offers, availability and flows known hold in the overlap")
        return starts

    def _wind_in(self, start: datetime) -> list[float]:
        """Of its two quarter hours. SEMO's forecast often lacks the first of the day."""
        return [self.wind_mw[t] for t in (start, start + HALF_HOUR / 2) if t in self.wind_mw]

    def _gap(self, name: str, start: datetime) -> InputError:
        message = f"{name} has nothing for {start:%H:%M} UTC on {start:%Y-%m-%d}."
        return refusal(self.place, message, f"Add the report that covers {self.trading_day}.")

    def _choice(self, key: str) -> str:
        label, options = CHOICES[key]
        value = self.report.chosen(key) or next(iter(options))
        if value not in options:
            raise refusal(self.place, f"{shown(value)} is no choice for {key}.", listed(options))
        sentence = f"{label} {options[value]}"
        self.report.understand(Decision(key, label, f"{sentence}.", value, tuple(options.items())))
        self.assumed.add(sentence)
        return value

    def tables(self) -> Cells:
        self.assumed.add("Complex offers are used, with their inc steps")
        units, offers, availability = self._units(), [], []
        northern = any(unit.is_northern for unit in units)
        in_sterling = northern and self._choice("northern_currency") == "GBP"
        euro_per_pound = self._euro_per_pound() if in_sterling else 1
        hours_each = 1 / 60 if self._choice("on_off_times") == "minutes" else 1
        limits, rows = self._limits(), []
        for unit in units:
            rate = euro_per_pound if unit.is_northern else 1
            try:
                steps = [] if unit.is_storage else offer_rows(unit, self.starts, rate, self.assumed)
                if not steps and not unit.is_storage:
                    self.assumed.add("A unit with no offer is left out", unit.name)
                    continue
                row = unit_row(unit, rate, hours_each, self.assumed)
            except InconsistentUnitError as error:
                self.assumed.warn(_LEFT_OUT, unit.name, error.problems[0])
                continue
            if row["max_mw"] is None:
                row["max_mw"] = max((step["quantity_mw"] for step in steps), default=None)
                self.assumed.add("With no maximum generation, the last step is that", unit.name)
            rows.append((unit, row))
            offers += steps
            availability += self._availability(row, *limits)
        tables: Cells = {
            "day": {
                "trading_day": self.trading_day,
                "start_time": f"{names.DAY_STARTS:%H:%M}",
                "starts_day_before": True,
                "benchmark": True,
            },
            "demand": self._demand(),
            "reservoirs": reservoir_rows(rows, self.assumed),
            "units": [row for _, row in rows],
            "offers": offers,
            "availability": availability,
        }
        for name, more in self._links().items():
            tables[name] = [*tables.get(name, ()), *more]
        return {name: table for name, table in tables.items() if table}

    def _demand(self) -> list[Cells]:
        self.assumed.add(
            "Schedule Demand is the load forecast less the wind forecast, and wind units are "
            "left out"
            if self.wind_mw
            else f"With no {names.WIND} for the day, Schedule Demand is the whole load forecast"
        )
        rows = []
        for period, start in enumerate(self.starts, 1):
            wind_mw = fmean(self._wind_in(start) or [0])
            demand = {"schedule_demand_mw": self.load_mw[start] - wind_mw}
            rows.append({"period": period, "price_taker_mw": wind_mw} | demand)
        return rows

    def _units(self) -> list[Unit]:
        commercial = self.reports.by_unit(names.COMMERCIAL, self.trading_day)
        technical = self.reports.by_unit(names.TECHNICAL, self.trading_day)
        for name, found in (names.COMMERCIAL, commercial), (names.TECHNICAL, technical):
            if not found:
                raise refusal(self.place, f"There is no {name} report for {self.trading_day}.")
        if unknown := commercial.keys() - technical.keys():
            self.assumed.add("A unit with no technical offer data is left out", *unknown)
        units = []
        for name, rows in sorted(technical.items()):
            first = next((row for row in rows if row.covers(self.starts[0])), rows[0])
            if len(rows) > 1:
                self.assumed.add("The technical data in force at the start holds all day", name)
            units.append(Unit(name, commercial.get(name, []), first))
        return [unit for unit in units if not (unit.is_wind and self.wind_mw)]

    def _euro_per_pound(self) -> float:
        rows = self.reports[names.EXCHANGE_RATE]
        for row in reversed([r for r in rows if r.trading_day in (None, self.trading_day)]):
            way = row.text("From Currency").upper()[:1], row.text("To Currency").upper()[:1]
            rate = row.number("Exchange Rate") or 0
            if rate > 0 and way in (("P", "E"), ("G", "E"), ("E", "P"), ("E", "G")):
                rate = rate if way[1] == "E" else 1 / rate
                self.assumed.add(f"A pound is {rate:.4f} euro")
                return rate
        message = f"Offers in sterling need SEMO's {names.EXCHANGE_RATE} for {self.trading_day}."
        raise refusal(self.place, message)

    def _limits(self) -> tuple[dict[str, dict[datetime, float]], Mapping[str, ByTime]]:
        forecast, reports, day = names.FORECAST_AVAILABILITY, self.reports, self.trading_day
        highs = reports.required_series(forecast, "Forecast Availability", day)
        outturn = reports.required_series(names.OUTTURN_AVAILABILITY, "Avg Outturn Avail", day)
        for unit, mw in outturn.items():
            highs[unit] = highs.get(unit, {}) | mw
        if outturn:
            self.assumed.add("Outturn availability replaces the forecast where it is given")
        return highs, reports.series(forecast, "Forecast Minimum Stable Gen", day)

    def _availability(
        self, unit: Cells, highs: Mapping[str, ByTime], lows: Mapping[str, ByTime]
    ) -> list[Cells]:
        name = unit["unit"]
        high = self._by_period(highs.get(name, {}))
        low = self._by_period(lows.get(name, {}) if "min_mw" in unit else {})
        if None in high:
            self.assumed.add("Where no availability is given, a unit is fully available", name)
        return [
            {"unit": name, "period": period, "max_mw": max_mw, "min_mw": min_mw}
            for period, (max_mw, min_mw) in enumerate(zip(high, low, strict=True), 1)
            if max_mw not in (None, unit["max_mw"]) or min_mw not in (None, unit.get("min_mw"))
        ]

    def _by_period(self, values: ByTime) -> list[float | None]:
        found: list[float | None] = []
        for start in self.starts:
            in_overlap = len(found) >= self.trading_periods
            found.append(values.get(start, found[-1] if in_overlap else None))
        return found

    def _links(self) -> dict[str, list[Cells]]:
        imports, exports = (
            self.reports.required_series(
                names.TRANSFER_CAPACITY, f"Maximum {way} MW", self.trading_day
            )
            for way in ("Import", "Export")
        )
        metered = {
            row.resource
            for row in self.reports[names.METER]
            if row.text("Resource Type").upper() == "IU" or row.resource.startswith("I_")
        }
        tables: dict[str, list[Cells]] = {
            name: []
            for name in ("units", "offers", "availability", "interconnectors", "transfer_capacity")
        }
        self.assumed.add("Interconnectors follow their metered flows, and carry 0 MW without any")
        for name in sorted(metered | imports.keys()):
            readings = self._by_period(self.metered_mw.get(name, {}))
            if None in readings[: self.trading_periods]:
                self.assumed.add("Meter data, which can be late, does not cover the day", name)
            flows = [mw or 0 for mw in readings]
            most_in = self._capacity(name, imports, flows)
            most_out = self._capacity(name, exports, [-mw for mw in flows])
            link, limits = {"interconnector": name}, {"max_mw": max(flows), "min_mw": min(flows)}
            tables["units"].append({"unit": name, "kind": "interconnector"} | link | limits)
            tables["offers"].append({"unit": name, "quantity_mw": max(flows), "price": 0})
            capacity = {"max_import_mw": max(most_in), "max_export_mw": max(most_out)}
            tables["interconnectors"].append(link | capacity | {"initial_flow_mw": flows[0]})
            for period, (mw, mw_in, mw_out) in enumerate(
                zip(flows, most_in, most_out, strict=True), 1
            ):
                fixed = {"unit": name, "period": period, "max_mw": mw, "min_mw": mw}
                tables["availability"].append(fixed)
                capacity = {"period": period, "max_import_mw": mw_in, "max_export_mw": mw_out}
                tables["transfer_capacity"].append(link | capacity)
        return tables

    def _capacity(
        self, name: str, published: Mapping[str, ByTime], flows_mw: Sequence[float]
    ) -> list[float]:
        """A flow that really happened must not put the benchmark's price at the cap."""
        pairs = list(zip(self._by_period(published.get(name, {})), flows_mw, strict=True))
        if any(most is not None and flow > abs(most) for most, flow in pairs):
            self.assumed.add("A transfer capacity below the metered flow is raised to it", name)
        return [max(abs(most or 0), flow) for most, flow in pairs]
