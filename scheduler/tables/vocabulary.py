"""What a header means: which column of a row type, and in what unit.

A row type may list `ALIASES`, which are as good as a column's name, and `PLAIN_WORDS`, which are
taken in any order but only where no better header is there.
"""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Sequence
from difflib import get_close_matches
from enum import IntEnum
from functools import cache, lru_cache
from typing import NamedTuple

from pydantic import BaseModel

from scheduler.tables import measures
from scheduler.tables.measures import Measure, bracketed, header_splits, parse_measure

RowType = type[BaseModel]

WORD = re.compile(r"[A-Z]+(?![a-z])\d*|[A-Z]?[^\W\dA-Z_]+\d*|\d+")
_UNIT_ENDINGS = {
    "_mw_per_min": measures.MW_PER_MINUTE,
    "_mw": measures.MW,
    "_mwh": measures.MWH,
    "_hours": measures.HOURS,
    "_minutes": measures.MINUTES,
}
_QUANTITY_WORDS = {
    "no_load_cost": measures.PER_HOUR,
    "cost": measures.MONEY,
    "price": measures.PER_MWH,
    "pmea": measures.PER_MWH,
    "qniv": measures.MWH,
    "qpar": measures.MWH,
    "efficiency": measures.FRACTION,
}
_SAME_WORDS = {
    **{"maximum": "max", "minimum": "min", "startup": "start", "costs": "cost"},
    **{"qty": "quantity", "gen": "generation", "init": "initial", "avail": "availability"},
    **{"rampup": "ramp up", "rampdown": "ramp down", "noload": "no load", "pumping": "pump"},
    **{"uptime": "up time", "downtime": "down time", "the": "", "of": ""},
}
# Too common to suggest a column by themselves.
_VAGUE = frozenset(
    "unit name id number no time date day hour type from to on start period trading resource "  # noqa: SIM905
    "generator run offer market flag state".split()
)


class Fit(IntEnum):
    NONE = -2
    LAST_RESORT = -1  # A period's end, where its start is wanted.
    LOOSE = 0
    CONVERTED = 1  # The column's name with another unit.
    EXACT = 2


class Meaning(NamedTuple):
    names: tuple[str, ...]  # Several where one figure serves for each, as a ramp rate does.
    measure: Measure | None
    fit: Fit


def name_key(text: str) -> str:
    """What is left of a name without case, spaces, accents and punctuation."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKD", text[:200]).casefold()))


@lru_cache(maxsize=4096)
def words(name: str) -> str:
    """A name as lower-case words with spaces between, however it was joined."""
    return " ".join(map(name_key, WORD.findall(name[:200])))


def words_of(text: str) -> frozenset[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|[\W_]+", " ", text[:200]).casefold()
    found = spaced.replace("start up", "start").split()
    return frozenset(" ".join(_SAME_WORDS.get(word, word) for word in found).split())


@cache
def measure_of(column: str) -> Measure | None:
    """The unit that a column is kept in, which its name tells. None if it is no quantity."""
    by_ending = (measure for ending, measure in _UNIT_ENDINGS.items() if column.endswith(ending))
    by_word = (measure for word, measure in _QUANTITY_WORDS.items() if word in column)
    return next(by_ending, None) or next(by_word, None)


def required_columns(row_type: RowType) -> list[str]:
    return [name for name, field in row_type.model_fields.items() if field.is_required()]


def column_named(header: str, row_type: RowType) -> str | None:
    """The column that a header means beyond doubt."""
    meaning = meaning_of(header, row_type)
    return meaning.names[0] if meaning and meaning.fit > Fit.LOOSE else None


def columns_named(headers: Sequence[str], row_type: RowType) -> set[str]:
    return {name for header in headers if (name := column_named(header, row_type))}


def columns_meant(headers: Sequence[str], row_type: RowType) -> set[str]:
    """As `columns_named`, with those that plain words stand for."""
    meanings = (meaning_of(header, row_type) for header in headers)
    return {name for meaning in meanings if meaning for name in meaning.names}


@lru_cache(maxsize=10_000)
def meaning_of(header: str, row_type: RowType) -> Meaning | None:
    spellings = _spellings(row_type)
    exact = spellings.get(name_key(header)) or spellings.get(name_key(header.replace("/", "per")))
    misfit = None
    for base, measure in header_splits(header):
        spelt, stems = spellings.get(name_key(base)), _stems(row_type).get(name_key(base), ())
        named = (spelt,) if spelt and measure_of(spelt) else stems
        names = tuple(filter(measure_of, named or _plain(row_type).get(words_of(base), ())))
        fitting = _fitting(names, measure)
        if fitting and (len(fitting) == 1 or not named):
            is_own = fitting == (exact,) or (spelt and _is_own(measure, spelt))
            fit = Fit.EXACT if is_own else Fit.CONVERTED if named else Fit.LOOSE
            return Meaning(fitting, measure, fit)
        if names and not fitting and (len(names) == 1 or not named):
            misfit = misfit or Meaning(names, measure, Fit.CONVERTED if spelt else Fit.LOOSE)
    if exact and not (misfit and re.search(r"[(\[%€£$]", header)):
        return Meaning((exact,), None, Fit.EXACT)
    if not exact and (names := _plain(row_type).get(words_of(header), ())):
        is_end = bool(words_of(header) & {"end", "ending"})
        return Meaning(names, None, Fit.LAST_RESORT if is_end else Fit.LOOSE)
    return misfit or _with_a_remark(header, row_type)


def columns_near(header: str, row_type: RowType, among: Sequence[str]) -> list[str]:
    """The columns that a header with no meaning may have been meant for, the likeliest first."""
    base = next((base for base, _ in header_splits(header)), header)
    phrases = [(phrase, name) for name in among for phrase in _phrases(row_type, name)]
    by_key = {name_key(phrase): name for phrase, name in phrases if words_of(phrase) - _VAGUE}
    by_key |= {name_key(name): name for name in among}
    near = [
        by_key[key]
        for text in (header, base)
        for key in get_close_matches(name_key(text), by_key, cutoff=0.78)
    ]
    words = words_of(re.sub(r"(?i)(?<=ramp|load)(ing|s)\b", "", base))
    for phrase, name in phrases:
        known = words_of(phrase)
        if (known <= words or words <= known) and (known & words) - _VAGUE:
            near.append(name)
    return list(dict.fromkeys(near))


def _with_a_remark(header: str, row_type: RowType) -> Meaning | None:
    """Such as "Must run (Y/N)". After a quantity, the remark could be a unit that is not known."""
    inside = bracketed(header)
    meaning = meaning_of(inside[0], row_type) if inside and not parse_measure(inside[1]) else None
    if meaning and not measure_of(meaning.names[0]):
        return meaning._replace(fit=min(meaning.fit, Fit.LOOSE))
    return None


def _is_own(measure: Measure, name: str) -> bool:
    wanted = measure_of(name)
    return bool(wanted and measure.scale == wanted.scale and measure.currency in (None, "EUR"))


def _fitting(names: Sequence[str], given: Measure) -> tuple[str, ...]:
    wanted = {name: measure for name in names if (measure := measure_of(name))}
    same = tuple(name for name in wanted if wanted[name].dimension == given.dimension)
    return same or tuple(
        name
        for name, measure in wanted.items()
        if measures.is_convertible(given, measure, period_hours=1, has_capacity=True)
    )


def _stem(name: str) -> str:
    return next((name.removesuffix(end) for end in _UNIT_ENDINGS if name.endswith(end)), name)


def _phrases(row_type: RowType, name: str) -> tuple[str, ...]:
    listed = (getattr(row_type, kind, {}).get(name, ()) for kind in ("ALIASES", "PLAIN_WORDS"))
    return (_stem(name), *(phrase for phrases in listed for phrase in phrases))


@cache
def _spellings(row_type: RowType) -> dict[str, str]:
    aliases: dict[str, tuple[str, ...]] = getattr(row_type, "ALIASES", {})
    known = {name_key(alias): name for name, words in aliases.items() for alias in words}
    return known | {name_key(name): name for name in row_type.model_fields}


@cache
def _stems(row_type: RowType) -> dict[str, tuple[str, ...]]:
    """Quantity columns by their names without the unit."""
    stems: dict[str, tuple[str, ...]] = defaultdict(tuple)
    for name in filter(measure_of, row_type.model_fields):
        stems[name_key(_stem(name))] += (name,)
    return dict(stems)


@cache
def _plain(row_type: RowType) -> dict[frozenset[str], tuple[str, ...]]:
    """A phrase for columns in different units, as "Initial" is, stands for none of them."""
    found: dict[frozenset[str], dict[str, None]] = defaultdict(dict)
    for name in row_type.model_fields:
        for phrase in _phrases(row_type, name):
            found[words_of(phrase)][name] = None
    return {
        words: tuple(names)
        for words, names in found.items()
        if len(set(map(measure_of, names))) == 1
    }
