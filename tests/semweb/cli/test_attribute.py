import json

import pytest

from semweb.cli import main


@pytest.fixture
def files(tmp_path):
    """Synthetic. Ex-post uplift is 8 times the peaker's output."""
    (tmp_path / "prices.csv").write_text(
        "Trade Date,Period,SMP EP2,Shadow Price EP2,SMP EA,Shadow Price EA\n"
        "2011-01-16,1,50,50,70,50\n2011-01-16,2,450,50,50,50\n2011-01-16,3,650,50,50,50\n"
    )
    (tmp_path / "output.csv").write_text(
        "Trade Date,Period,Base,Peaker\n"
        "2011-01-16,1,900,0\n2011-01-16,2,950,50\n2011-01-16,3,925,75\n2011-01-17,1,900,0\n"
    )
    return [str(tmp_path / "output.csv"), str(tmp_path / "prices.csv")]


def test_json_follows_the_contract(files, capsys):
    assert main(["attribute", *files, "--json"]) == 0
    said = capsys.readouterr()
    [day] = json.loads(said.out)["days"]
    assert (day["trading_day"], day["explained"], day["residual"]) == ("2011-01-16", True, 0)
    [spell] = day["spells"]
    assert [spell[key] for key in ("unit", "first_period", "last_period")] == ["Peaker", 2, 3]
    assert (spell["shortfall"], spell["alternatives"]) == (32_500, [])
    assert spell["uplift"] == [0, 400, 600] + [0] * 45
    assert "no SMP and shadow price to go with it, for 2011-01-17" in said.err


def test_the_summary_names_the_unit(files, capsys):
    assert main(["attribute", *files, "--trading-day", "2011-01-16"]) == 0
    text = capsys.readouterr().out
    assert "Peaker" in text and "500,000" in text and "1 of 1" in text


def test_what_is_missing_is_named(files, capsys):
    for words, said in (
        (files[:1], "price history"),
        (files[1:], "holds published MSQ"),
        ([*files, "--trading-day", "2012-01-01"], "no published MSQ for 2012-01-01"),
    ):
        assert main(["attribute", *words]) == 2
        assert said in capsys.readouterr().err
