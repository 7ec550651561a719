"""How numbers, units and times are written. Each is also a template filter of the same name."""

import math
from collections.abc import Iterable
from datetime import date, datetime
from zoneinfo import ZoneInfo

from pricing.markets import SEM

MISSING = "\N{EN DASH}"
MINUS = "\N{MINUS SIGN}"
_SPACE = "\N{NO-BREAK SPACE}"
_SYMBOLS = {"EUR": "€", "GBP": "£", "USD": "$", "CAD": "C$"}


def _known(value: object) -> float | None:
    # A template passes "" for a value that is absent.
    if value is None or isinstance(value, str):
        return None
    figure = float(value)  # type: ignore[arg-type]
    return figure if math.isfinite(figure) else None


def number(value: float | None, decimals: int | None = None) -> str:
    """1,234.5. Without `decimals`: about four significant figures and no trailing zeros."""
    if (figure := _known(value)) is None:
        return MISSING
    # Halves go up, whichever side of the half a solver's last digits have left them.
    figure *= 1 + 1e-13
    if decimals is None:
        size = math.floor(math.log10(abs(figure))) if figure else 0
        text = f"{abs(figure):,.{min(max(3 - size, 0), 6)}f}"
        text = text.rstrip("0").rstrip(".") if "." in text else text
    else:
        text = f"{abs(figure):,.{decimals}f}"
    return MINUS + text if figure < 0 and text.strip("0.") else text


def decimals_for(values: Iterable[float], usual: int = 2) -> int:
    """Two more than usual where every value is below 1, as on a day with very small prices."""
    return usual + 2 * (0 < max(map(abs, values), default=0) < 1)


def signed(text: str) -> str:
    """A formatted change with its sign: `signed(money(5))` is +€5."""
    is_rise = MINUS not in text and any(digit in text for digit in "123456789")
    return f"+{text}" if is_rise else text


def symbol(currency: str) -> str:
    return _SYMBOLS.get(currency, currency)


def price_unit(currency: str) -> str:
    return f"{symbol(currency)}/MWh"


def money(value: float | None, currency: str, decimals: int | None = None) -> str:
    """€8,717,196, with cents below a thousand."""
    if (figure := _known(value)) is None:
        return MISSING
    text = number(figure, (2 if 0 < abs(figure) < 1000 else 0) if decimals is None else decimals)
    mark = symbol(currency)
    mark += _SPACE if mark[-1].isalpha() else ""
    return f"{MINUS}{mark}{text[1:]}" if text.startswith(MINUS) else mark + text


def short_money(value: float | None, currency: str) -> str:
    """€8.72m, for a tile or a sentence."""
    figure = _known(value) or 0
    for size, suffix in ((1e9, "bn"), (1e6, "m")):
        if abs(figure) >= size:
            return money(figure / size, currency, 2) + suffix
    return money(value, currency)


def amount(value: float | None, currency: str) -> str:
    """€1,000.00: a price in a column whose heading says "per MWh"."""
    return money(value, currency, 2)


def price(value: float | None, currency: str) -> str:
    """€1,000.00/MWh."""
    return MISSING if _known(value) is None else f"{money(value, currency, 2)}/MWh"


def quantity(value: float | None, unit: str) -> str:
    return MISSING if _known(value) is None else f"{number(value)}{_SPACE}{unit}"


def mw(value: float | None) -> str:
    return quantity(value, "MW")


def mwh(value: float | None) -> str:
    return quantity(value, "MWh")


def proven_mwh(value: float) -> str:
    """With its tenths however large it is, since "at least 7,488" would overstate 7,487.9."""
    return mwh(value) if value < 1000 else f"{number(value, 1).removesuffix('.0')}{_SPACE}MWh"


def percent(fraction: float | None, decimals: int = 2) -> str:
    figure = _known(fraction)
    return MISSING if figure is None else f"{number(100 * figure, decimals)}%"


def duration(seconds: float | None) -> str:
    if (figure := _known(seconds)) is None:
        return MISSING
    if figure < 100:
        return f"{number(figure, 1 if figure < 10 else 0)}{_SPACE}s"
    if figure < 6000:
        return f"{figure / 60:.0f}{_SPACE}min"
    return f"{number(figure / 3600, 1)}{_SPACE}h"


def on_its_clock(instant: datetime) -> datetime:
    """A market's times keep their named zone. One in UTC takes the SEM's, as the site does."""
    return instant if isinstance(instant.tzinfo, ZoneInfo) else instant.astimezone(SEM.clock)


def clock(instant: datetime | None) -> str:
    """17:30. In the hour that occurs twice, 01:30 IST and then 01:30 GMT."""
    if not instant:
        return MISSING
    local = on_its_clock(instant)
    if local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset():
        return f"{local:%H:%M %Z}"
    return f"{local:%H:%M}"


def calendar_date(value: date | None) -> str:
    """19 Jan 2015."""
    if not value:
        return MISSING
    local = on_its_clock(value) if isinstance(value, datetime) else value
    return f"{local.day} {local:%b} {local.year}"


def moment(instant: datetime | None) -> str:
    """19 Jan 2015, 17:30."""
    return f"{calendar_date(instant)}, {clock(instant)}" if instant else MISSING
