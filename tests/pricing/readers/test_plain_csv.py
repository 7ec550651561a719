import pandas as pd
import pytest

from pricing import read_stacks
from pricing.readers.imbalance.plain_csv import read_plain_csv
from scheduler.tables import Source
from tests.pricing.imbalance.support import ALL_FLAGGED, SHORT, actions_csv

PLAIN = actions_csv({0: [*SHORT, ("GU 1.5", 1.234, -0.0, 1)], 5: ALL_FLAGGED})


@pytest.mark.parametrize("text", [PLAIN, PLAIN.replace("\n", "\r\n"), PLAIN.replace("+00:00", "")])
def test_the_quick_way_gives_what_the_table_reader_gives(tmp_path, text):
    assert read_plain_csv(Source("a.csv", text.encode())) is not None
    (tmp_path / "plain.csv").write_bytes(text.encode())
    (tmp_path / "other.csv").write_bytes(text.replace("unit", "Unit").encode())
    quick, slow = (read_stacks(tmp_path / name).actions for name in ("plain.csv", "other.csv"))
    pd.testing.assert_frame_equal(quick, slow)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("300", "inf"),
        ("300", "1,300"),
        ("300", ""),
        ("300,5", "300,500000"),
        ("D,", "NULL,"),
        ("17:05:00", "17:06:00"),
        ("01-15", "02-30"),
        ("+00:00", "+01:00"),
        (",0,1\n", ",2,1\n"),
        ("\nD", "\n\nD"),
        ("quantity_mwh", "quantity_mw"),
    ],
)
def test_anything_doubtful_is_left_to_the_table_reader(old, new):
    assert read_plain_csv(Source("a.csv", PLAIN.replace(old, new).encode())) is None
