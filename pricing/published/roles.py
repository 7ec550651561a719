"""What a series is, judged from its name, and what the market calls it."""

import re
from functools import lru_cache
from typing import Literal, NamedTuple

from scheduler.tables.measures import split_header
from scheduler.tables.vocabulary import WORD, name_key, words

Role = Literal[
    "smp",
    "imbalance_price",
    "settlement_price",
    "day_ahead_price",
    "intraday_price",
    "price",
    "shadow_price",
    "load",
    "load_forecast",
    "wind",
    "wind_forecast",
    "qniv",
    "pmea",
    "backup_price",
    "scarcity_price",
    "other",
]
# These make events. The first that a history has is its main price.
PRICE_ROLES: dict[Role, str] = {
    "smp": "SMP",
    "imbalance_price": "Imbalance price",
    "settlement_price": "Settlement price",
    "day_ahead_price": "Day-ahead price",
    "intraday_price": "Intraday price",
    "price": "Other price",
    "shadow_price": "Shadow price",
}
CONTEXT_ROLES: dict[Role, str] = {
    "load": "Load",
    "load_forecast": "Load forecast",
    "wind": "Wind",
    "wind_forecast": "Wind forecast",
    "qniv": "QNIV",
    "pmea": "PMEA",
    "backup_price": "Back-up price",
    "scarcity_price": "Scarcity price",
    "other": "Other context",
}
ROLES = PRICE_ROLES | CONTEXT_ROLES
ROLE_CHOICES = list(ROLES.items())
POWER_ROLES = frozenset({"load", "load_forecast", "wind", "wind_forecast"})
AUCTION_ROLES = frozenset({"day_ahead_price", "intraday_price"})
IMBALANCE_ROLES = ("imbalance_price", "settlement_price")
MONEY_ROLES = frozenset({*PRICE_ROLES, "pmea", "backup_price", "scarcity_price"})
# The most final first.
RUN_TYPES = {
    "EP2": "ex-post",
    "": "",
    "EP1": "ex-post indicative",
    "WD1": "within-day",
    "EA2": "second ex-ante",
    "EA1": "ex-ante",
}

_BRACKETED_UNIT = re.compile(r"[(\[][^()\[\]]*(?:[kmg]wh?|[€£$]|eur|gbp)[^()\[\]]*[)\]]", re.I)
_RUNS = {
    "expostindicative": "EP1",
    "expost1": "EP1",
    "ep1": "EP1",
    "expostinitial": "EP2",
    "expost2": "EP2",
    "expost": "EP2",
    "ep2": "EP2",
    "withinday1": "WD1",
    "withinday": "WD1",
    "wd1": "WD1",
    "exante2": "EA2",
    "ea2": "EA2",
    "exante1": "EA1",
    "exante": "EA1",
    "ea1": "EA1",
    "ea": "EA1",
}
_RUN = "|".join(_RUNS)
_RUN_WORD = re.compile(rf"\b(?:smp|price|load)?({_RUN})(?:smp|price|load)?(?:eur)?\b")
_PRICE = re.compile(
    r"price|smp|preis|\b(prix|prezzo|precio|preco|\w*prijs|\w*pris|hinta|cena|prc)\b"
    r"|\b(lmp|lbmp|rrp|hoep|spp|mcp|ssp|sbp|pun)\b|(eur|euro|gbp) ?(per)? ?mwh"
)
_NO_PRICE = re.compile(
    r"flag|usage|taker|(cap|floor)$|volume|quantity|\b(id|code|area|zone|count|rank|rate)$"
)
# Worked out from a price, or a part of one.
_DERIVED = re.compile(
    r"avg|average|forecast|predict|predispatch|\b(mean|median|max|maximum|minimum|std|lag\d*|"
    r"lagged|rolling|previous|prev|change|diff|difference|delta|spread|congestion|loss|losses|"
    r"adjustment|adjuster|adder|replacement|component|uplift|strike|system energy|gas|carbon|"
    r"coal|oil|fuel|co2|raise\d*|lower\d*)\b|(?<!\d )\bmin\b"
)
_NO_LEVEL = re.compile(r"avg|average|control|speed|capacity|factor|percent|share|error|curtail|net")
_PRICES: tuple[tuple[Role, str], ...] = (
    ("backup_price", r"back ?up"),
    ("scarcity_price", r"scarcity|\basp\b"),
    ("shadow_price", r"shadow|lambda"),
    ("smp", r"smp|system marginal"),
    ("settlement_price", r"settlement price|imbalance settlement"),
    ("imbalance_price", r"imbal"),
    ("intraday_price", r"intra ?day|\bida ?[123]?\b"),
    ("day_ahead_price", r"day ?ahead|\b(da|dam)\b|spot"),
)
# Words that a role or run type already says.
_SAID = re.compile(
    rf"(?:{_RUN}|ex|ante|post|initial|indicative|within|smp|system|marginal|shadow|lambda|prices?|prc|"
    r"imbalance|imbal|settlement|intra|day|ahead|da|dam|spot|index|load|demand|total|actual|wind|"
    r"production|generation|forecasts?|fca?st|value|bzn|net|volume|q?niv|pmea|market|back|up|administered|"
    r"scarcity|asp|euros?|eur|per|in|mwh?)+"
)

_PLACES = {
    "NI": r"northern[ _]ireland|nir?|soni",
    "": r"all[-_ ]?(?:island|ireland)|island|all|ai|aggregated?|(?:bzn\|)?ie ?\(sem\)|i?-?sem",
    "ROI": r"republic(?:[ _]of[ _]ireland)?|ireland|roi|ie",
}
_PLACE = {
    place: re.compile(rf"(?<![^\W_])(?:{names})(?![^\W_])", re.I)
    for place, names in _PLACES.items()
}
# As in LOADFORECASTNI, where no change of case parts the words.
_GLUED_PLACE = re.compile(
    r"(?i)\b((?:load|demand|wind|forecast)*)(roi|ni|aggregated|allisland)"
    r"((?:load|demand|wind|forecast)*)\b"
)
JURISDICTIONS = {"": "the island", "ROI": "the Republic", "NI": "Northern Ireland"}


class Meaning(NamedTuple):
    role: Role | None  # None where the name gives no reason to read the column.
    run_type: str = ""
    derived: bool = False  # An average or the like, which is a price only for want of a better.


@lru_cache(maxsize=4096)
def run_type_in(name: str) -> str:
    """The market run that a name or a cell mentions, or else empty."""
    text = re.sub(
        r"\b(ex|within) (ante|post|day)(?: ?(initial|indicative|[12]\b))?", r"\1\2\3", words(name)
    )
    match = _RUN_WORD.search(re.sub(r"\b(ea|ep|wd) ([12])\b", r"\1\2", text))
    return _RUNS[match[1]] if match else ""


@lru_cache(maxsize=4096)
def meaning_of(name: str) -> Meaning:
    text, run_type = words(name), run_type_in(name)
    bare = words(_BRACKETED_UNIT.sub(" ", name))
    if re.search(r"\bpmea\b", text):
        return Meaning("pmea")
    if re.search(r"\bq?niv\b|imbalance (volume|quantity)", text) and "price" not in text:
        return Meaning("qniv")
    is_money = re.search(r"[€£$]\s*/\s*[mk]wh", name, re.I) or bare in ("shadow", "lambda", "asp")
    if (is_money or _PRICE.search(text)) and not _NO_PRICE.search(bare):
        role: Role = next((role for role, sign in _PRICES if re.search(sign, text)), "price")
        return Meaning(role, run_type, bool(_DERIVED.search(text)))
    if _NO_LEVEL.search(text) or "%" in name or _NO_PRICE.search(bare):
        return Meaning(None)
    is_forecast = re.search(r"forecast|fca?st", text)
    if re.search(r"\bwind(?!ow)", text):
        return Meaning("wind_forecast" if is_forecast else "wind", run_type)
    if re.search(r"\b(system|total)?(load|demand)", text):
        return Meaning("load_forecast" if is_forecast and not run_type else "load", run_type)
    return Meaning(None)


def role_named(text: str) -> Role | None:
    return next((role for role in ROLES if role == text), None)


def role_of(name: str) -> Role:
    """The role of a series of which only the name is known. It is a price unless that says not."""
    meaning = meaning_of(name)
    return "other" if meaning.derived else meaning.role or "price"


@lru_cache(maxsize=4096)
def detail_in(name: str) -> str:
    """What a name says besides its role and run type, such as whose forecast it is."""
    found = WORD.findall(_BRACKETED_UNIT.sub(" ", name[:200]).replace("EirGrid", "Eirgrid"))
    kept = [word for word in found if len(word) > 30 or not _SAID.fullmatch(name_key(word))]
    return " ".join(kept).replace("Eirgrid", "EirGrid")


def jurisdiction_in(detail: str) -> str:
    """ROI or NI. A series that names neither, or both, is the island's, which is empty."""
    found = []
    for place, pattern in _PLACE.items():
        detail, count = pattern.subn(" ", detail)
        found += [place] * bool(count)
    return found[0] if len(found) == 1 else ""


def is_only_a_place(name: str) -> bool:
    """Whether a column's name says whose figures these are, but not of what."""
    return plain_detail("load", words(name)) in JURISDICTIONS


def plain_detail(role: str, detail: str) -> str:
    """An Irish series' detail in one spelling, so that every publisher's files make one series.

    An auction has one price for the island, whichever jurisdiction it is printed for.
    """
    if role not in AUCTION_ROLES | POWER_ROLES:
        return detail
    detail = _GLUED_PLACE.sub(r"\1 \2 \3", detail)
    place = jurisdiction_in(detail) if role in POWER_ROLES else ""
    for pattern in _PLACE.values():
        detail = pattern.sub(" ", detail)
    return " ".join(filter(None, [detail_in(detail), place]))


def label_of(name: str, role: str, run_type: str, detail: str) -> str:
    """A series in the market's words. One with no particular role keeps its own name."""
    is_named = role in ROLES and role not in ("price", "other")
    bare, measure = split_header(name)
    own = bare if role == "price" and bare and measure and measure.is_money_per_energy else name
    text = ROLES[role] if is_named else own  # type: ignore[index]
    if run_type and (is_named or run_type_in(name) != run_type):
        text += f", {RUN_TYPES.get(run_type, run_type)}"
    return f"{text} ({detail})" if detail and name_key(detail) not in name_key(text) else text


def rank_of(role: str, run_type: str) -> tuple[int, int]:
    """Sorts the main price first, and context last."""
    return list(map(str, ROLES)).index(role), list(RUN_TYPES).index(run_type)
