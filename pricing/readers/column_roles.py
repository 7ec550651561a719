"""Giving each column of numbers its role, or leaving it out."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import PurePosixPath
from statistics import median

from pricing.events.kinds import HIGH_PRICE
from pricing.published.roles import (
    AUCTION_ROLES,
    CONTEXT_ROLES,
    MONEY_ROLES,
    POWER_ROLES,
    PRICE_ROLES,
    ROLES,
    Meaning,
    Role,
    detail_in,
    is_only_a_place,
    meaning_of,
    role_named,
)
from pricing.readers.areas import Area, area_in, is_irish, is_marked
from pricing.readers.forecasts import FORECAST_OF, FORECAST_ROLES, role_in_name
from pricing.readers.layout import Group, Layout, sign_in
from scheduler.errors import InputError
from scheduler.tables.choices import Choices
from scheduler.tables.headers import name_key
from scheduler.tables.measures import Measure, parse_measure, split_header
from scheduler.tables.numbers import readings
from scheduler.tables.problems import listed, shown
from scheduler.tables.vocabulary import words

ROLE_TOPIC = "role of "
CONTENT_TOPIC = "content"
LEFT_OUT = "none"
_OPTIONS = {LEFT_OUT: "Left out"} | {str(role): name for role, name in ROLES.items()}
_GENERIC = re.compile(r"(values?|val|amount|data|actual|y)(mwh?)?")
_NOT_MONEY = re.compile(
    r"load|demand|wind|solar|volume|quantity|flag|generation|output|consumption|flow|freq|temp|"
    r"co2|emission|snsp|percent|exchangerate|^fx|^(eur|gbp|usd){2}|ratio|factor|capacity|"
    r"availab|inertia|intensity|speed|count$|mwh?$|^(row|id|index|year|month|day|week)$"
)
_CODES = "eur|gbp|usd|cad|aud|nzd|dkk|sek|nok|chf|pln|czk|huf|ron|bgn"
_OTHER_GOODS = re.compile(r"\b(gas|carbon|coal|oil|brent|fuel|co2|eua|ets)\b")
_NEUTRAL = re.compile(
    rf"[a-z]?\d*|{_CODES}|roi|ni|ie|ida\d?|val|col|"
    r"values?|amount|data|series|column|unnamed|result|close|last|final|outturn|"
    r"costs?|tariff|charge|clearing|cleared|wholesale|pool|electricity|energy|hourly|half|"
    r"i?sem(o|opx)?|ireland|irish|northern|island|wert|valor|valeur|valore"
)
_PRICE_UNIT = re.compile(
    rf"(?:[€£$]|(?<![\w€£$])(?i:{_CODES}|euros?|p|pence|c|ct|cents?|[øö]re))"
    r" ?(?:/| per ) ?[A-Za-z]+(?![/\w])"
)
_CURRENCY = re.compile(rf"\b({_CODES})(?:o|\b)")


@dataclass(frozen=True)
class Part:
    """A column's numbers in one group of rows, which make one series."""

    index: int
    group: Group
    subject: str  # What the user knows it by.
    name: str
    role: Role | None
    run_type: str
    detail: str
    currency: str  # Empty where none is named.
    area: Area | None = None  # Where it is not the island's.
    is_doubtful: bool = False  # An average or the like.
    is_assumed: bool = False  # Nothing says that it is a price, but it is the only numbers.


def cast(
    layout: Layout, groups: list[Group], wanted: Sequence[str], choices: Choices
) -> list[Part]:
    """Every part, with no role where it is left out. `wanted` names columns to read regardless."""
    parts = [_part(layout, name, group) for name in layout.numeric for group in groups]
    if not any(part.role in PRICE_ROLES for part in parts):
        parts = [_by_title(layout, part) for part in _by_file_name(layout, parts, choices)]
    if {part.role for part in parts} & set(PRICE_ROLES) == {"price"}:
        parts = _of_named_auction(layout, parts, choices)
    parts = _told_apart([_as_forecast(part) if part.group.is_forecast else part for part in parts])
    prices = [part for part in parts if part.role in PRICE_ROLES and not part.is_doubtful]
    has_euro = any(part.currency in ("", "EUR") for part in prices)
    cast_parts = []
    for part in parts:
        is_foreign = part.role in MONEY_ROLES and part.currency not in (
            "",
            "EUR",
            part.group.currency,
        )
        is_second_best = part.is_doubtful and (prices or _OTHER_GOODS.search(words(part.name)))
        is_spare = is_second_best or (is_foreign and has_euro)
        if is_wanted(layout, part, wanted) and not (part.group.is_forecast and not part.role):
            role = part.role if part.role and not part.is_doubtful else "price"
            part = replace(part, role=role, is_assumed=False, is_doubtful=False)
        elif is_spare:
            part = replace(part, role=None)
        if answer := choices.get(ROLE_TOPIC + part.subject, _OPTIONS):
            part = _recast(part, role_named(answer))
        cast_parts.append(part)
    return cast_parts


def is_wanted(layout: Layout, part: Part, wanted: Sequence[str]) -> bool:
    names = layout.table.headers[part.index], part.subject, part.name
    # A header that is given to the letter does not also stand for one that differs by a sign.
    loose = [name for name in wanted if name not in layout.numeric or name in names]
    return bool({*map(name_key, loose)} & {*map(name_key, names)})


def state_roles(parts: list[Part], read: list[Part], choices: Choices) -> None:
    taken = {part.subject: part.role for part in read}
    for subject in dict.fromkeys(part.subject for part in parts):
        choices.say(ROLE_TOPIC + subject, subject, "", taken.get(subject) or LEFT_OUT, _OPTIONS)
    unread = dict.fromkeys(part.subject for part in parts if part.subject not in taken)
    if names := [*unread, *choices.table.left_out]:
        choices.say("left out", "Left out", f"Left out: {listed(map(shown, names), 6)}.", LEFT_OUT)


def unclear_price(layout: Layout, parts: list[Part], choices: Choices) -> InputError:
    table = layout.table
    if not parts:
        return InputError([table.problem("No column holds prices.")])
    names = list(dict.fromkeys(part.subject for part in parts))
    message, advice = "It is not clear which column holds the price.", "Choose one"
    if not any(_may_be_money(layout, part) for part in parts):
        message, advice = "No column is named like a price.", "If one is a price, choose it"
    fix = f"{advice} (--column in a command): {listed(map(shown, names), 30)}."
    problem = table.problem(message, fix=fix)
    choices.report.questions.add(problem)
    return InputError([problem])


def unit_in(name: str) -> str:
    """A price's unit, wherever it stands in a name. Empty where there is none."""
    match = _PRICE_UNIT.search(name[:200])
    return re.sub(r"(?i)(?<=wh)(e|el)$", "", match[0]) if match else ""


def measure_of(layout: Layout, index: int, group: Group) -> Measure | None:
    """The unit that a column is said to be in."""
    table = layout.table
    names = table.headers[index], *group.labels
    said = [parse_measure(unit_in(name)) or split_header(name)[1] for name in names]
    said += [parse_measure(text) for text in (table.units.get(index), group.unit) if text]
    # "Price 30 min" says how often, and not in what.
    measures = [m for m in said if m and (m.dimension.money or m.dimension.power)]
    return min(measures, key=lambda measure: measure.is_money, default=None)


def _part(layout: Layout, column: str, group: Group) -> Part:
    index, labels = layout.numeric[column], " ".join(group.labels)
    name = subject = column
    meaning, measure = meaning_of(column), measure_of(layout, index, group)
    is_wide = layout.table.original_headers is not None
    if _is_generic(column) and (
        variable := next((t for t in group.labels if meaning_of(t).role), "")
    ):
        name = subject = variable
        meaning, labels = meaning_of(variable), " ".join(t for t in group.labels if t != variable)
    elif is_wide and labels:
        name, subject, labels = labels, labels, ""
    if meaning.role == "price" and (closer := meaning_of(f"{labels} {name}")).role in PRICE_ROLES:
        meaning = meaning._replace(role=closer.role)
    if meaning.role is None and measure and measure.is_money_per_energy:
        meaning = Meaning("price", meaning.run_type, meaning_of(f"price {name}").derived)
    named = _CURRENCY.search(words(name))
    currency = (measure and measure.currency) or (named and named[1].upper()) or group.currency
    if not currency and measure is None:
        in_title = [m.currency for m in layout.table.title_units if m.currency]
        currency = in_title[0] if len(in_title) == 1 else ""
    own = detail_in(name) if meaning.role not in (None, "price") else ""
    # In SEMO's results the run type is that of the market's own figures, and not of the wind's.
    takes_run = meaning.role not in ("wind", "wind_forecast", "load_forecast")
    run_type = meaning.run_type or (group.run_type if takes_run else "")
    area = _area_of(layout, name, group)
    if area and area == area_in(labels) and len(group.labels) == 1:
        labels = area.name
    detail = " ".join(filter(None, [own, labels]))
    return Part(
        index, group, subject, name, meaning.role, run_type, detail, currency, area, meaning.derived
    )


def _area_of(layout: Layout, name: str, group: Group) -> Area | None:
    """By its rows' labels or its own name, or else by what is said of the table or its file."""
    times = layout.times
    marks = [text for text in (*layout.table.headers, *times.titles) if is_marked(text)]
    for text in *group.labels, name, *marks[: len(marks) == 1]:
        if (area := area_in(text)) or is_irish(text):
            return area
    if layout.publisher:
        return layout.publisher.area
    # Only a country's name in full, since two letters in a file's name could stand for anything.
    file_name = words((layout.table.file or "").rpartition("/")[2])
    return area_in(file_name) if meaning_of(name).role in (*AUCTION_ROLES, "price") else None


def _of_named_auction(layout: Layout, parts: list[Part], choices: Choices) -> list[Part]:
    """A plain "Price" is an auction's, with that auction's limits, if the title or name says so."""
    table = layout.table
    for name in *layout.times.titles, table.name or "", PurePosixPath(table.file or "").stem:
        role = meaning_of(f"{name} price").role
        if role in AUCTION_ROLES and "spot" not in words(name):
            sentence = f"{shown(name)} says that this is the {ROLES[role].lower()}."
            choices.say("auction", "Market", sentence, role)
            return [replace(part, role=role) if part.role == "price" else part for part in parts]
    return parts


def _as_forecast(part: Part) -> Part:
    """Rows that are marked as forecasts are no outturn. Only load and wind have a use for them."""
    role = part.role if part.role in FORECAST_ROLES else FORECAST_OF.get(part.role)
    return replace(part, subject=f"{part.subject} (forecast rows)", role=role, is_assumed=False)


def _told_apart(parts: list[Part]) -> list[Part]:
    """Names that differ only in a sign or in punctuation are still those of two series."""
    alike: dict[tuple[object, ...], list[Part]] = defaultdict(list)
    for part in parts:
        name = part.role if part.role in FORECAST_ROLES else name_key(part.name)
        alike[name, name_key(part.detail), *part.group[2:-1]].append(part)
    told = {}
    for twins in alike.values():
        signs = [sign_in(" ".join([part.name, *part.group.labels])) for part in twins]
        if len(set(signs)) < len(twins):
            signs = [f"column {part.index + 1}" for part in twins]
        for part, sign in zip(twins, signs, strict=True) if len(set(signs)) > 1 else ():
            told[id(part)] = replace(part, detail=f"{part.detail} {sign}".strip())
    return [told.get(id(part), part) for part in parts]


def _by_file_name(layout: Layout, parts: list[Part], choices: Choices) -> list[Part]:
    """A table of load or of wind, whose name may know better than its headers.

    SEMO's wind forecast has the headers of its load forecast.
    """
    named, is_plain = role_in_name(layout.table)
    headed = list(dict.fromkeys(part.role for part in parts if part.role))
    role = headed[0] if headed else named
    if len(headed) > 1 or role not in POWER_ROLES or any(part.run_type for part in parts):
        return parts
    if named and headed and FORECAST_OF.get(named, named) != FORECAST_OF.get(role, role):
        named = FORECAST_OF.get(named, named) if role in FORECAST_ROLES else named
        options: dict[str, str] = {named: f"{ROLES[named]}, as its name says"}
        options[role] = f"{ROLES[role]}, as its headers say"
        chosen = choices.get(CONTENT_TOPIC, options)
        sentence = f"Its name says {ROLES[named].lower()}, and its headers {ROLES[role].lower()}."
        role = role_named(chosen) or (named if is_plain else role)
        sentence += f" It is read as {ROLES[role].lower()}."
        choices.say(CONTENT_TOPIC, "Which does it hold?", sentence, role, options)
        if not chosen:
            other = next(option for option in options if option != role)
            fix = f"If that is wrong, say so (--choose {CONTENT_TOPIC}={other} in a command)."
            choices.warn(sentence, None, fix)
    elif is_plain and named in FORECAST_ROLES and not any(p.group.is_forecast for p in parts):
        role = role if any("actual" in words(part.name) for part in parts) else named
    return [
        part
        if part.role == role or not (part.role or is_only_a_place(part.name))
        else _renamed(part, role)
        for part in parts
    ]


def _renamed(part: Part, role: Role) -> Part:
    """So that it is not taken for the column of that name in the other kind of file."""
    detail = part.detail if part.role else f"{words(part.name)} {part.detail}"
    return replace(part, name=f"{part.name}, as {ROLES[role].lower()}", role=role, detail=detail)


def _is_generic(name: str) -> bool:
    return bool(_GENERIC.fullmatch(name_key(split_header(name)[0])))


def _recast(part: Part, role: Role | None) -> Part:
    if role == part.role:
        return replace(part, is_assumed=False)
    if role and role != "price" and _is_generic(part.name):
        return replace(part, name=ROLES[role], role=role, is_assumed=False)
    # Its own name tells it from a column that has this role by right.
    detail = (
        part.detail or detail_in(part.name) if role not in (None, "price", "other") else part.detail
    )
    return replace(part, role=role, detail=detail, is_assumed=False)


def _by_title(layout: Layout, part: Part) -> Part:
    """Where no header names a price, the title or the file's name may say what the numbers are."""
    table, is_sole = layout.table, len(layout.numeric) == 1
    if part.role or not _may_be_money(layout, part):
        return part
    is_in_money = any(measure.dimension.money for measure in table.title_units)
    titled = [meaning_of(title).role for title in layout.times.titles]
    names = table.name or "", PurePosixPath(table.file or "").stem
    role = next(filter(None, titled), "price" if is_in_money else None)
    said = role or next(filter(None, (meaning_of(name).role for name in names)), None)
    if is_sole and said in CONTEXT_ROLES:
        return _recast(part, said)
    is_open = all(map(_says_nothing, (part.name, part.group.variable)))
    is_other = _is_generic(part.name) and _NOT_MONEY.search(name_key(names[-1]))
    if said not in PRICE_ROLES and (is_other or not is_open):
        return part
    if not (is_sole or role in PRICE_ROLES) or (not is_in_money and _is_too_high(layout, part)):
        return part
    if table.original_headers and _is_generic(part.name):
        part = replace(part, name="Price")
    is_doubtful = meaning_of(f"price {part.name}").derived
    return replace(_recast(part, role or "price"), is_doubtful=is_doubtful, is_assumed=not role)


def _says_nothing(name: str) -> bool:
    """Whether a name leaves open what its numbers are, as that of a place or a code does."""
    bare = split_header(name)[0]
    if len(set(_CURRENCY.findall(words(name)))) > 1:
        return False  # A rate of exchange.
    return bool(area_in(bare)) or all(map(_NEUTRAL.fullmatch, words(detail_in(bare)).split()))


def _may_be_money(layout: Layout, part: Part) -> bool:
    measure = measure_of(layout, part.index, part.group)
    if measure and not measure.dimension.money:
        return False
    return not any(_NOT_MONEY.search(name_key(text)) for text in (part.name, *part.group.labels))


def _is_too_high(layout: Layout, part: Part) -> bool:
    """Numbers that would be an event most of the time are more likely to be MW."""
    cells = layout.times.samples[part.index]
    values = [max(found.values()) for cell in cells if (found := readings(str(cell)))]
    return len(values) >= 8 and median(values) > HIGH_PRICE
