"""Colours, as the names of variables in the stylesheet, so that they follow the theme."""

import zlib

# Hues of Okabe and Ito's palette, which stay apart under the common kinds of colour blindness.
SERIES = BLUE, ORANGE, GREEN, PINK, SKY, RED, INDIGO, OLIVE = tuple(
    f"var(--series-{place})" for place in range(1, 9)
)
INK = "var(--ink)"
MUTED = "var(--muted)"
GREY = "var(--series-grey)"

# Listed in the order in which a chart stacks them, from the bottom.
FUELS = {
    "nuclear": PINK,
    "coal": "var(--series-slate)",
    "peat": OLIVE,
    "biomass": OLIVE,
    "steam": "var(--series-slate)",
    "gas": ORANGE,
    "combined cycle": ORANGE,
    "combustion turbine": RED,
    "oil": RED,
    "distillate": "var(--series-yellow)",
    "hydro": BLUE,
    "wind": GREEN,
    "variable": GREEN,
    "solar": "var(--series-yellow)",
    "pumped storage": SKY,
    "interconnector": INDIGO,
    "demand side": PINK,
    "energy limited": BLUE,
    "thermal": ORANGE,
}
EVENTS = {
    "price_cap": RED,
    "price_floor": BLUE,
    "high_price": ORANGE,
    "unusual_price": "var(--series-slate)",
    "high_shadow_price": PINK,
    "low_shadow_price": SKY,
    "slack": INDIGO,
    "offer_data_alarm": OLIVE,
}
SLACKS = {
    "under_generation": RED,
    "over_generation": BLUE,
    "interconnector_ramp": INDIGO,
    "import_capacity": GREEN,
    "export_capacity": ORANGE,
    "energy_limit": PINK,
}


def nth(place: int) -> str:
    """The colour of the series at a place, counted from 0."""
    return SERIES[place % len(SERIES)]


def fuel_colour(fuel: str) -> str:
    """The same for a fuel on every day, whether or not it is one that we list."""
    name = fuel.lower().replace("_", " ")
    return FUELS.get(name) or nth(zlib.crc32(name.encode()))
