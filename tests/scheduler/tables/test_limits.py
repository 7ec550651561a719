"""Files that are too large or ill-meant are refused by name, before they cost memory."""

import io
import json
import subprocess
import sys
import zipfile

import pytest

from scheduler.files import read_day
from tests.scheduler.files.samples import CSV, problems, workbook, zipped
from tests.support import CASES, require

MEMORY_CAP_MB = 400
UNDER_A_CAP = f"""
import json, resource, sys
resource.setrlimit(resource.RLIMIT_AS, ({MEMORY_CAP_MB} << 20,) * 2)
sys.modules["numpy"] = None  # openpyxl would load it, and it reserves memory for each core.
from pricing.readers.prices import read_history
from scheduler.errors import InputError
from scheduler.files import read_day
for path in sys.argv[1:]:
    try:
        (read_history if "prices" in path.rsplit("/")[-1] else read_day)(path)
    except InputError as error:
        print(json.dumps(str(error)))
"""
ONE_ROW = b'<table xmlns="urn:oasis:names:tc:opendocument:xmlns:table:1.0"><table-row>'
LAUGHS = (
    '<?xml version="1.0"?><!DOCTYPE a [<!ENTITY e0 "ha">'
    + "".join(f'<!ENTITY e{n} "{f"&e{n - 1};" * 10}">' for n in range(1, 10))
    + "]><a>&e9;</a>"
)


def workbook_with(part, content):
    with zipfile.ZipFile(io.BytesIO(workbook())) as archive:
        return zipped({name: archive.read(name) for name in archive.namelist()} | {part: content})


def bomb(name, megabytes):
    buffer = io.BytesIO()
    with (
        zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
        archive.open(name, "w") as member,
    ):
        for _ in range(megabytes):
            member.write(b"0" * 1_000_000)
    return buffer.getvalue()


def understated(archive):
    """The same zip, claiming that its one file is ten bytes long."""
    place = archive.rindex(b"PK\x01\x02") + 24
    return archive[:place] + (10).to_bytes(4, "little") + archive[place + 4 :]


def test_refusals_fit_under_a_memory_cap(tmp_path):
    require(sys.platform == "linux", "the cap on address space works on Linux only")
    sheet, large = "xl/worksheets/sheet1.xml", bomb("units.csv", 501)
    far = '<worksheet xmlns="http://schemas.openxmlformats.org/spreadsheetml/2006/main"><sheetData>'
    far += "".join(f'<row r="{n}"><c r="XFD{n}"><v>1</v></c></row>' for n in range(1, 9999))
    units = json.dumps({"units": [{"unit": str(n), "max_mw": 1} for n in range(5001)]})
    files = {
        "bomb.zip": (large, "UNPACKED_MB"),
        "liar.zip": (understated(large), "damaged"),
        "deep.json": (b'{"day":' + b"[" * 100_000, "NESTING_DEPTH"),
        "empty.json": (b'{"units":[' + b"{}," * 3_000_000 + b"{}]}", "ROWS"),
        "units.json": (units.encode(), "5,001 units"),
        "wide.csv": (b"a," * 11_000_000, "CELLS"),
        "long.csv": (b"a\n" * 3_000_000, "ROWS"),
        "cells.xlsx": (workbook_with(sheet, b"<row><c/></row>" * 5_500_000), "CELLS"),
        "row.xlsx": (workbook_with(sheet, b"<row>" + b"<c/>" * 6_000_000), "COLUMNS"),
        "row.ods": (zipped({"content.xml": ONE_ROW + b"<table-cell/>" * 6_000_000}), "COLUMNS"),
        "prices_row.json": (b"[[" + b"1," * 6_000_000 + b"1]]", "COLUMNS"),
        "prices_tag.xml": (b"<a " + b"".join(b'a%d="" ' % n for n in range(10**6)), "runs on"),
        "far.xlsx": (workbook_with(sheet, far + "</sheetData></worksheet>"), "COLUMNS"),
        "laughs.xlsx": (workbook_with(sheet, LAUGHS), "entities"),
        "prices.xml": (LAUGHS.encode(), "entities"),
        "huge.json": (b"", "FILE_MB"),
    }
    for name, (content, _) in files.items():
        (tmp_path / name).write_bytes(content)
    with (tmp_path / "huge.json").open("wb") as huge:
        huge.truncate(1_000_000_000)  # Sparse, so it takes no disk.
    command = [sys.executable, "-c", UNDER_A_CAP, *(tmp_path / name for name in files)]
    done = subprocess.run(command, capture_output=True, text=True, cwd=CASES.parent.parent)
    assert done.stderr == ""
    for line, (name, (_, words)) in zip(done.stdout.splitlines(), files.items(), strict=True):
        assert name in line and words in line


@pytest.mark.parametrize("name", ["../units.csv", "/units.csv", "a\\..\\..\\units.csv"])
def test_zip_paths_that_point_outside_are_refused(tmp_path, name):
    (path := tmp_path / "day.zip").write_bytes(zipped({name: CSV["units"]}))
    assert "points outside" in problems(read_day, path)[0].message
    assert list(tmp_path.iterdir()) == [path]


def test_a_zip_in_a_zip_is_not_opened(tmp_path):
    (path := tmp_path / "day.zip").write_bytes(zipped({"a.zip": zipped({"units.csv": ""})}))
    assert "inside a zip" in problems(read_day, path)[0].message


def test_a_bad_setting_is_named(monkeypatch):
    monkeypatch.setenv("SEMWEB_MAX_FILE_MB", "lots")
    assert "SEMWEB_MAX_FILE_MB" in problems(read_day, CASES / "merit_order.json")[0].message
