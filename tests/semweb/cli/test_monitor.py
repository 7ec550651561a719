import json

import pytest

import pricing
from semweb.cli import main
from tests.pricing.published.test_screens import FLEET, day


def answer(capsys, *words):
    assert main([*map(str, words), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_monitor_gives_each_series_figures_and_what_a_cap_would_change(tmp_path, capsys):
    table = tmp_path / "prices.csv"
    table.write_text("Trade Date,Period,SMP,Load\n2011-01-16,1,50,1000\n2011-01-16,2,650,2000\n")
    days = "--from", "2011-01-16", "--to", "2011-01-16"
    [smp] = answer(capsys, "monitor", table, *days, "--cap", 300)["series"]
    assert [smp[key] for key in ("series", "periods", "mean", "cost")] == ["SMP", 2, 350, 675_000]
    assert (smp["repriced"]["periods"], smp["repriced"]["cost_change"]) == (1, -350_000)


def test_screen_gives_residual_supply_and_the_changes(tmp_path, capsys):
    today, before = tmp_path / "today.json", tmp_path / "before.json"
    pricing.write_day(day(FLEET | {"C": (60, 40, None), "D": (30, 80, None)}), today)
    pricing.write_day(day(FLEET, date="2015-01-18"), before)
    found = answer(capsys, "screen", today, "--against", before)
    assert found["residual_supply_index"] == pytest.approx([0.9, 0.45])
    changes = [(change["unit"], change["kind"]) for change in found["changes"]]
    assert changes == [("C", "availability"), ("D", "offer")]
