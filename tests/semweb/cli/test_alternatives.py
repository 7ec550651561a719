"""`--price-range`, `--convex-hull` and `recalculate`'s like for like."""

import json

import pytest

from semweb.cli import main
from tests.support import CASES

COSTLY = str(CASES / "costly_start.json")


@pytest.mark.parametrize("command", ["solve", "investigate"])
def test_the_flags_add_their_keys(command, capfd):
    assert main([command, COSTLY, "--price-range", "--convex-hull", "--json"]) == 0
    found = json.loads(capfd.readouterr().out)
    band, hull = found["price_range"], found["convex_hull"]
    assert band["smp_low"][1] == pytest.approx(800)
    assert band["payments_low"] == pytest.approx(45 * 20 + 55 * 800)
    assert (hull["price"], hull["dual_value"]) == ([20, 320], pytest.approx(3500))
    assert hull["lost_opportunity"] == {"A": 0, "Peaker": 2400}


def test_the_summary_says_how_many_schedules_were_found_and_what_each_scheme_pays(capfd):
    assert main(["solve", COSTLY, "--price-range", "--convex-hull"]) == 0
    said = capfd.readouterr().out
    # The peaker may be on in period 1 too, at 0 MW and no cost.
    assert "2 schedules found within 0.50% of the bound" in said
    assert "these are all such schedules" in said
    assert "the market pays €20,900" in said
    assert "€2,400 of side payments" in said


def test_recalculate_names_the_start_that_a_correction_forces(tmp_path, capfd):
    tables = json.loads((CASES / "costly_start.json").read_text())
    tables["demand"][1]["schedule_demand_mw"] = 95
    (original := tmp_path / "original.json").write_text(json.dumps(tables))
    assert main(["recalculate", str(original), COSTLY]) == 0
    said = capfd.readouterr().out
    assert f"Like for like, energy payments rise by €{55 * 800 - 950:,}" in said
    assert "Like for like, the commitment really changes: Peaker is started" in said
