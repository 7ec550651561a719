"""Synthetic offer reports for 12 June 2025, in the shape that SEMO's guide describes.

Load is 300 MW and wind 100, so COAL (20, then 30 above 150 MW) sets the price. At 17:00 Irish
time load is 400 MW, and PEAK starts for that one period to give the last 50 MW at 200.
"""

from datetime import datetime, timedelta
from xml.sax.saxutils import quoteattr

DAY = "2025-06-12"
START = datetime(2025, 6, 11, 22)  # 23:00 Irish time, as UTC.
PEAK_PERIOD = 37


def at(period, minutes=30):
    start = START + timedelta(minutes=minutes * (period - 1))
    end = start + timedelta(minutes=minutes, seconds=-1)
    return {"StartTime": start.isoformat(), "EndTime": end.isoformat()}


def xml(name, rows, published="2025-06-11T13:00:00", date=DAY):
    def element(row):
        return f"<{name} {' '.join(f'{k}={quoteattr(str(v))}' for k, v in row.items())}/>"

    head = f'<OutboundData DatasetName="{name}" Date="{date}" PublishTime="{published}">'
    return "\n".join([head, *map(element, rows), "</OutboundData>"])


def offer(unit, *steps, **more):
    row = {"ResourceName": unit, "ResourceType": "GU", "Jurisdiction": "ROI", "BidType": "Complex"}
    for n, (mw, price) in enumerate(steps, 1):
        row |= {f"IncQuantity{n}": mw, f"IncPrice{n}": price, f"DecPrice{n}": price - 5}
    return row | at(1, 24 * 60) | more


def technical(unit, max_mw, **more):
    return {"ResourceName": unit, "MaximumGeneration": max_mw, "DispatchableYN": "Y"} | more


def reports():
    return {
        "PUB_DailyCommercialOfferData": [
            offer("COAL", (150, 20), (250, 30), StartupCostCold=9000),
            offer("COAL", (250, 999), BidType="Simple"),
            offer("PEAK", (100, 200), StartupCostCold=1000, NoLoadCost=100, Jurisdiction="NI"),
            offer("GUST", (500, 0)),
        ],
        "PUB_DailyTechnicalOfferData": [
            technical("COAL", 250, MinimumGeneration=100, MinimumOnTime=4, FuelType="COAL"),
            technical("PEAK", 100, MinimumGeneration=10, FuelType="OIL"),
            technical("GUST", 500, FuelType="WIND"),
        ],
        "PUB_DailyLoadFcst": [
            at(p) | {"AggregatedForecast": 400 if p == PEAK_PERIOD else 300} for p in range(1, 97)
        ],
        "PUB_15MinAggWindFcst": [
            at(q, 15) | {"Forecast": 90 if q % 2 else 110} for q in range(1, 193)
        ],
    }


def write(folder, tables=None):
    folder.mkdir(exist_ok=True)
    for name, rows in (tables or reports()).items():
        (folder / f"{name}_20250612.xml").write_text(xml(name, rows), encoding="utf-8")
    return folder
