"""Units of measurement as headers and cells give them, and the factors between them."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import lru_cache
from typing import NamedTuple


class Dimension(NamedTuple):
    """Exponents. A period is a time whose length only the table's reader knows."""

    money: int = 0
    power: int = 0
    time: int = 0
    periods: int = 0


@dataclass(frozen=True)
class Measure:
    """A unit of measurement, as a multiple of MW, hours and a whole currency."""

    text: str = field(compare=False)
    dimension: Dimension
    scale: Fraction = Fraction(1)
    currency: str | None = None  # A code, or "$" for any dollar. None where none is named.
    coin: Fraction = Fraction(1)  # The part of the scale that is due to cents or thousands.
    is_share: bool = False  # A percentage or fraction, of something that the column implies.

    @property
    def is_money(self) -> bool:
        return self.dimension == Dimension(money=1)

    @property
    def is_money_per_energy(self) -> bool:
        return self.dimension == Dimension(1, -1, -1)

    @property
    def is_power(self) -> bool:
        return self.dimension == Dimension(power=1)

    @property
    def is_energy(self) -> bool:
        return self.dimension == Dimension(power=1, time=1)


def _measures(words: str, scale: Fraction | int = 1, **exponents: int) -> dict[str, Measure]:
    return {word: Measure(word, Dimension(**exponents), Fraction(scale)) for word in words.split()}


def _coins(words: str, currency: str | None, coin: Fraction = Fraction(1)) -> dict[str, Measure]:
    return {w: Measure(w, Dimension(money=1), coin, currency, coin) for w in words.split()}


_CENT, _KILO = Fraction(1, 100), Fraction(1, 1000)
_MONEY = {
    **_coins("€ eur euro euros", "EUR"),
    **_coins("£ gbp stg sterling pound pounds £stg", "GBP"),
    **_coins("$ dollar dollars", "$"),
    **_coins("usd us$ $us", "USD"),
    **_coins("cad c$ ca$ cdn$", "CAD"),
    **_coins("aud a$ au$", "AUD"),
    **_coins("kr", "kr"),
    **_coins("currency", None),
    **{
        code.lower(): Measure(code, Dimension(money=1), currency=code)
        for code in ("DKK", "SEK", "NOK", "CHF", "PLN", "CZK", "HUF", "RON", "BGN", "NZD", "JPY")
    },
    **_coins("c ct cts cent cents ¢", None, _CENT),
    **_coins("€c c€ €ct ct€ €cent eurct eurcent eurocent eurocents", "EUR", _CENT),
    **_coins("p pence", "GBP", _CENT),
    **_coins("øre ore öre", "kr", _CENT),
}
_PHYSICAL = {
    **_measures("mw mwe megawatt megawatts", power=1),
    **_measures("kw kwe kilowatt kilowatts", _KILO, power=1),
    **_measures("gw gigawatt gigawatts", 1000, power=1),
    **_measures("mwh mwhr mwhrs megawatthours", power=1, time=1),
    **_measures("kwh kwhr kilowatthours", _KILO, power=1, time=1),
    **_measures("gwh gigawatthours", 1000, power=1, time=1),
    **_measures("h hr hrs hour hours", time=1),
    **_measures("min mins minute minutes", Fraction(1, 60), time=1),
    **_measures("sec secs second seconds", Fraction(1, 3600), time=1),
    **_measures("day days", 24, time=1),
    **_measures("halfhour halfhours hh 30min 30mins", Fraction(1, 2), time=1),
    **_measures("15min 15mins", Fraction(1, 4), time=1),
    **_measures("5min 5mins", Fraction(1, 12), time=1),
    **_measures("period periods tradingperiod tradingperiods", periods=1),
}
_SHARES = {
    word: Measure(word, Dimension(), scale, is_share=True)
    for words, scale in (("% percent pct percentage", _CENT), ("pu fraction", Fraction(1)))
    for word in words.split()
}
_ABOVE = _MONEY | _PHYSICAL | _SHARES
# Letters that mean a time only below the line, and what a cost may be "per" without changing.
_BELOW = _PHYSICAL | {"m": _PHYSICAL["min"], "s": _PHYSICAL["sec"], "d": _PHYSICAL["day"]}
_BELOW |= _measures("start startup")
_THOUSANDS = dict.fromkeys(("k", "000", "000s", "thousand", "thousands", "1000"), 1000)
_MULTIPLES = _THOUSANDS | dict.fromkeys(("m", "mn", "million", "millions"), 1_000_000)
_OF_CAPACITY = re.compile(r"\s*(of\s+)?((registered|rated|max\w*)\s*)?(capacity|max\w*|rating)\b.*")
_PER = re.compile(r"/|\bper\b(?! ?cent)")
_BRACKETED = re.compile(r"(.*?)\s*[(\[]([^()\[\]]*)[)\]]\W*")
_WORD_START = re.compile(r"(?<=[\s_,:;-])\S|(?<=[a-z])[A-Z]|(?<=\w)[%€£$]")
_FIGURE = r"[-+\u2212\u2013(]?\s*[.,]?\d[\d.,'\u2019\s]*(?:[eE][-+]?\d+)?[-)]?"
_CELL = re.compile(rf"([-+\u2212\u2013(']?)\s*([^\d\s().,+\u2212\u2013-]*)\s*({_FIGURE})(.*)", re.S)


@lru_cache(maxsize=4096)
def parse_measure(text: str) -> Measure | None:
    """The unit that the text names, such as "MW/min", "c/kWh", "EUR_MWh" or "% of capacity"."""
    if len(text) > 40:
        return None
    text = text.strip().strip("()[]").strip()
    words = unicodedata.normalize("NFKC", text).lower().replace("_", " ").removeprefix("in ")
    words = _OF_CAPACITY.sub("", words).replace("per unit", "pu")
    above, *below = (re.sub(r"[\s.'\u2019·-]", "", part) for part in _PER.split(words))
    if not below and len(parts := words.split()) == 2 and _is_implied_per(*parts):
        above, *below = parts
    measure = _above(above) if above or not below else Measure("", Dimension())
    for word in below:
        if measure is None or word not in _BELOW:
            return None
        measure = _divided(measure, _BELOW[word])
    return measure and replace(measure, text=text)


def _is_implied_per(first: str, second: str) -> bool:
    """Column names drop the stroke: price_eur_mwh, ramp_mw_min."""
    is_ramp = first in _PHYSICAL and _PHYSICAL[first].is_power
    return second in _BELOW and (first in _MONEY or is_ramp)


def _above(word: str) -> Measure | None:
    if word in _ABOVE:
        return _ABOVE[word]
    for mark, size in _MULTIPLES.items():
        for rest in word.removeprefix(mark), word.removesuffix(mark):
            if (money := _MONEY.get(rest.removeprefix("of"))) and money.coin == 1:
                return replace(money, scale=Fraction(size), coin=Fraction(size))
    return None


def _divided(above: Measure, below: Measure) -> Measure:
    if above.is_energy and below.scale == 24:
        return above  # An energy limit is given in MWh a day.
    dimension = Dimension(*(a - b for a, b in zip(above.dimension, below.dimension, strict=True)))
    return replace(above, dimension=dimension, scale=above.scale / below.scale)


def _known(text: str) -> Measure:
    measure = parse_measure(text)
    assert measure is not None
    return measure


MW, MWH, MW_PER_MINUTE = _known("MW"), _known("MWh"), _known("MW/min")
HOURS, MINUTES, FRACTION = _known("hours"), _known("minutes"), _known("fraction")
MONEY, PER_HOUR, PER_MWH = _known("currency"), _known("currency/hour"), _known("currency/MWh")


def split_header(header: str) -> tuple[str, Measure | None]:
    """A header's name, and the unit that follows it if there is one."""
    return next(header_splits(header), (header, None))


def header_splits(header: str) -> Iterator[tuple[str, Measure]]:
    """Each way to read the end of a header as a unit, the longest unit first."""
    header = header[:200]
    if inside := bracketed(header):
        # Such as "Price (GBP/MWh, nominal)".
        for part in inside[1], *re.split(r"[,;]", inside[1]):
            if measure := parse_measure(part):
                yield inside[0], measure
                return
    for start in _WORD_START.finditer(header):
        name, rest = header[: start.start()].rstrip(" _,:;-/"), header[start.start() :]
        # A lone letter after a name is more often a label, as in "Unit C".
        if name and (len(rest) > 1 or not rest.isalpha() or rest == "h"):
            spaced = re.sub(r"(?<=[a-z])(?=[A-Z][A-Za-z])|(?=Per)", " ", rest)
            if measure := parse_measure(rest) or parse_measure(spaced):
                yield name, measure


def bracketed(header: str) -> tuple[str, str] | None:
    """What stands before and within the brackets that end a header."""
    match = _BRACKETED.fullmatch(header[:200])
    return (match[1], match[2]) if match else None


def split_cell(text: str) -> tuple[str, Measure | None]:
    """A cell's number and its unit, as in "240 min", "95%" or "-£45/MWh"."""
    if len(text) > 80 or not (match := _CELL.fullmatch(text)):
        return text, None
    sign, before, figure, after = match.groups()
    if after.endswith(")") and "(" in sign + figure and ")" not in figure:
        figure, after = f"{figure.strip()})", after[:-1]
    measure = parse_measure(f"{before} {after}") if before or after.strip() else None
    return (sign + figure.strip(), measure) if measure else (text, None)


def factor(given: Measure, wanted: Measure, period_hours: float | None = None) -> Fraction:
    """What to multiply by, currency aside, or a ValueError(message, fix).

    With `period_hours`, a period counts as that time, and MW over it as MWh.
    """
    money, power, time, periods = given.dimension
    scale = given.scale / wanted.scale
    if period_hours:
        hours = Fraction(period_hours).limit_denominator(100_000)
        scale, time, periods = scale * hours**periods, time + periods, 0
    dimension = Dimension(money, power, time, periods)
    if dimension == wanted.dimension and given.is_share == wanted.is_share:
        return scale
    if wanted.dimension.money and not given.is_share:
        per = wanted.dimension._replace(money=0)
        if given.is_money and given.coin >= 1:  # "Price (€)" leaves "per MWh" unsaid.
            return scale
        if any(per) and dimension == per:  # "Price (per kWh)"
            return scale
        if any(per) and dimension == tuple(-exponent for exponent in per):  # "Price (kWh)"
            return 1 / scale
    if period_hours and dimension == MWH.dimension and wanted.is_power:
        return scale / hours
    if period_hours and dimension == MW.dimension and wanted.is_energy:
        return scale * hours
    raise ValueError(
        f"{given.text!r} cannot be converted to {wanted.text}.", f"Give it in {wanted.text}."
    )


def of_capacity(share: Measure, wanted: Measure) -> Measure:
    """A share as the unit that it would be if the capacity were 1 MW, or a reservoir's 1 MWh."""
    dimension = share.dimension._replace(power=1, time=share.dimension.time + wanted.is_energy)
    return replace(share, dimension=dimension, is_share=False)


def is_convertible(
    given: Measure, wanted: Measure, period_hours: float | None, *, has_capacity: bool
) -> bool:
    if has_capacity and given.is_share and not wanted.is_share:
        given = of_capacity(given, wanted)
    try:
        factor(given, wanted, period_hours)
    except ValueError:
        return False
    return True


def is_same_currency(given: str | None, currency: str) -> bool:
    """Whether a sign or code can stand for the currency, as $ can for any dollar."""
    own = parse_measure(currency)
    code = own.currency if own and own.currency else currency
    families = {"$": ("USD", "CAD", "AUD", "NZD"), "kr": ("DKK", "SEK", "NOK")}
    return given in (None, code, *families.get(code, ())) or code in families.get(given or "", ())
