import json

import pytest

from semweb.cli import main
from tests.pricing.mio.support import early_ramp


@pytest.fixture
def mio(tmp_path, capsys):
    (tmp_path / "day.json").write_text(json.dumps(early_ramp().to_tables()))
    return lambda *flags: (main(["mio", str(tmp_path / "day.json"), *flags]), capsys.readouterr())


@pytest.mark.parametrize(
    ("flags", "price", "b", "owed"),
    [
        ([], [20, 200], [8, 18], [20, 0]),
        (["--rule", "highest_slice", "--timing", "look_back"], [50, 20], [8, 18], [0, 0]),
        (["--ramp-multiplier", "12", "--price-pass", "1"], [20, 50], [0, 18], [0, 0]),
        (["--no-ramps"], [20, 50], [0, 18], [0, 0]),
        (["--window", "1"], [20, 200], [0, 10], [0, 0]),
    ],
)
def test_json(mio, flags, price, b, owed):
    result = json.loads(mio("--json", *flags)[1].out)
    assert (result["price"], result["dispatch_mw"]["B"], result["compensation"]["B"]) == (
        price,
        b,
        owed,
    )


def test_the_summary_says_who_moved_early_and_where_the_commitment_came_from(mio):
    assert "B +8.0 MW early" in mio()[1].out
    assert "The commitment is the run's." in mio("--solver", "mip")[1].out


def test_a_bad_option_is_named(mio):
    status, printed = mio("--ramp-multiplier", "0")
    assert status == 2 and "ramp_multiplier" in printed.err
