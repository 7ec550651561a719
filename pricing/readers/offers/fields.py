"""The fields that SEMO's guide gives each report, so that one under another name is noticed."""

import re
from collections.abc import Iterator

from pricing.readers.offers import reports as names
from pricing.readers.offers.reports import Reports, field_key
from scheduler.errors import Problem
from scheduler.tables.problems import listed

# Those that a whole market's report cannot lack, though any one unit may.
_EXPECTED = {
    names.COMMERCIAL: (
        *("Inc Price 1", "Inc Quantity 1", "No Load Cost"),
        *("Startup Cost Hot", "Startup Cost Warm", "Startup Cost Cold"),
    ),
    names.TECHNICAL: (
        *("Fuel Type", "Minimum Generation", "Maximum Generation"),
        *("Minimum On Time", "Minimum Off Time", "Ramp Up Rate 1", "Ramp Down Rate 1"),
    ),
    names.FORECAST_AVAILABILITY: ("Forecast Minimum Stable Gen",),
}
# As `field_key` spells them. Some are known and not used, such as dec steps and soak times.
_IN_ANY = (
    r"row|(trade|delivery)date|(start|end|publish)time|participant(full)?name|jurisdiction|"
    r"resource(name|type)|unitid|interconnectorname"
)
_KNOWN = {
    names.COMMERCIAL: r"bidtype|(inc|dec)(price|qty)(\d|10)|startupcost(hot|warm|cold)|"
    r"shutdowncost|noloadcost|pumpstoragecycefy|fueltype",
    names.TECHNICAL: r"fueltype|(pumpstorage|energylimit|undertest|dispatchable)(yn|flag)?|"
    r"energylimitmwh|(min|max)(gen|ontime|downtime|storagecapacity)|minofftime|pumpingloadcap|"
    r"(hot|warm)coolingboundary|blockload(hot|warm|cold)|ramp(up|down)(rate[1-5]|breakpoint[1-4])|"
    r"maxramp(up|down)rate|pumpstoragecycefy|.*(load(ing)?(rate|up|break)|soak|dwell).*",
    names.LOAD: r"aggregatedforecast|loadforecast(roi|ni)",
    names.WIND: r"forecast",
    names.FORECAST_AVAILABILITY: r"forecast(availability|minstablegen|minoutput)",
    names.OUTTURN_AVAILABILITY: r"avgoutturnavail",
    names.TRANSFER_CAPACITY: r"max(import|export)mw",
    names.METER: r"meteredmw",
    names.EXCHANGE_RATE: r"(from|to)currency|exchangerate",
}


def field_warnings(reports: Reports) -> Iterator[Problem]:
    for name, known in _KNOWN.items():
        if not (rows := reports[name]):
            continue
        given = {key: spelt for row in rows for key, (spelt, _) in row.cells.items()}
        unknown = [given[key] for key in given if not re.fullmatch(f"{_IN_ANY}|{known}", key)]
        if unknown:
            message = f"These fields are not known, and are left out: {listed(unknown, 30)}."
            yield Problem(message, rows[0].file, name)
        if absent := [field for field in _EXPECTED.get(name, ()) if field_key(field) not in given]:
            message = f"No row has these fields, so no unit is given them: {listed(absent)}."
            fix = "If the file calls one something else, rename it there." if unknown else None
            yield Problem(message, rows[0].file, name, fix=fix)
