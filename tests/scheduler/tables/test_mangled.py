"""Every reader meets a mangled file with a result or a named error."""

import io
import json
import os
import zipfile
from contextlib import suppress

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing.published.events import find_events
from pricing.readers.prices import read_history
from scheduler.errors import InputError
from scheduler.files import day_bytes, diff_days, read_day
from tests.pricing.readers.test_reading import REPORT
from tests.scheduler.files.samples import CSV, clean_day, tables, workbook, zipped
from tests.scheduler.files.test_pglib import instance

EXAMPLES = int(os.environ.get("SEMWEB_FUZZ_EXAMPLES", 60))
fuzz = settings(max_examples=EXAMPLES, deadline=None, derandomize=True)

PIECES = [
    *(
        b"",
        b"\0",
        b'"',
        b",",
        b";",
        b"\n",
        b"\r",
        b"\xff",
        b"\xc3",
        b"-",
        b"9" * 30,
        b"1e999",
        b"NaN",
    ),
    *(
        b"[",
        b"{}",
        b"null",
        b"\\ud800",
        b"<",
        b"&",
        b"0",
        b"9999",
        b"+99:99",
        b"Total",
        b"\xc2\xb2",
    ),
]
edits = st.lists(
    st.tuples(
        st.integers(0, 10_000), st.integers(0, 12), st.sampled_from(PIECES) | st.binary(max_size=4)
    ),
    min_size=1,
    max_size=4,
)
values = st.recursive(
    st.none()
    | st.booleans()
    | st.integers()
    | st.floats()
    | st.text(max_size=5)
    | st.just(10**400),
    lambda inner: (
        st.lists(inner, max_size=2) | st.dictionaries(st.text(max_size=3), inner, max_size=2)
    ),
    max_leaves=3,
)
PRICES = (
    "Time,SMP,Load\n26/02/2013 05:30,1000,3\n2013-03-31T01:00+01:00,?,3\n31/03/2013 01:30,4.5,3\n"
)
SPLIT = "Trade Date;Period;Price\n14/03/2015;1;2,5\n14/03/2015;2;700\n"


def mangled(data, changes):
    for place, length, piece in changes:
        place %= len(data) + 1
        data = data[:place] + piece + data[place + length :]
    return data


def survives(folder, name, content, reader):
    (path := folder / name).write_bytes(content)
    warnings = []
    try:
        if reader is read_history:
            find_events(read_history(path, warn=warnings.append))
        else:
            day = read_day(path, warn=warnings.append)
            day.period_start(day.periods), day.trading_periods, diff_days(clean_day(), day)
            with suppress(InputError):  # An undated day has no file.
                day_bytes(day, "json")
    except InputError as error:
        assert error.problems and all(problem.message for problem in error.problems)
        warnings += error.problems
    assert b"\0" not in "".join(map(str, warnings)).encode()  # It can be printed and stored.


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    return tmp_path_factory.mktemp("mangled")


@pytest.mark.parametrize(
    ("name", "content", "reader"),
    [
        ("day.json", json.dumps(tables()).encode(), read_day),
        ("pglib.json", json.dumps(instance()).encode(), read_day),
        ("day.zip", zipped({f"{name}.csv": text for name, text in CSV.items()}), read_day),
        ("day.xlsx", workbook(), read_day),
        ("prices.csv", PRICES.encode(), read_history),
        ("split.csv", SPLIT.encode("utf-16"), read_history),
        ("report.xml", REPORT.encode(), read_history),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
@fuzz
@given(edits)
def test_mangled_bytes(scratch, name, content, reader, changes):
    survives(scratch, name, mangled(content, changes), reader)


@pytest.mark.parametrize(
    "content", [zipped({f"{n}.csv": t for n, t in CSV.items()}), workbook()], ids=["csv", "xlsx"]
)
@fuzz
@given(st.integers(0, 99), edits)
def test_a_mangled_part_of_a_sound_archive(scratch, content, choice, changes):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    name = list(parts)[choice % len(parts)]
    survives(scratch, "archive", zipped(parts | {name: mangled(parts[name], changes)}), read_day)


@pytest.mark.parametrize("make", [tables, instance])
@fuzz
@given(st.lists(st.integers(0, 99), min_size=1, max_size=5), values)
def test_any_value_anywhere_in_json(scratch, make, route, value):
    document = inner = make()
    for step in route:
        parent, key = (
            inner,
            list(inner if isinstance(inner, dict) else range(len(inner)))[step % len(inner)],
        )
        if not isinstance(inner := parent[key], dict | list):
            break
    parent[key] = value
    survives(scratch, "value.json", json.dumps(document).encode(), read_day)
