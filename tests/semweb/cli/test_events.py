import json

import pytest

from semweb.cli import main


@pytest.fixture
def prices(tmp_path):
    rows = "26/02/2013 05:30,1000\n26/02/2013 06:00,300\n26/02/2013 06:00,40\n"
    (path := tmp_path / "prices.csv").write_text(f"DateTime,SMP [b]\n{rows}")
    return str(path)


def test_json_is_alone_on_standard_output(prices, capsys):
    assert main(["events", prices, "--json", "--threshold", "200"]) == 0
    printed = capsys.readouterr()
    result = json.loads(printed.out)
    assert [tuple(event.values())[:6] for event in result["events"]] == [
        ("SMP [b]", "price_cap", "2013-02-26T05:30:00+00:00", "2013-02-25", 1000, False),
        ("SMP [b]", "high_price", "2013-02-26T06:00:00+00:00", "2013-02-26", 300, True),
    ]
    assert result["conflicts"] == ["2013-02-26T06:00:00+00:00"]
    assert "occur twice" in printed.err


def test_summary_and_bad_input(prices, capsys):
    assert main(["events", prices]) == 0
    assert "SMP (b): 3 prices; 1 at the cap" in capsys.readouterr().out
    assert main(["events", prices, "--column", "none"]) == 2
    assert "'none'" in capsys.readouterr().err


def test_flags_answer_for_the_file_and_the_summary_says_how_it_was_read(tmp_path, capsys):
    path = tmp_path / "a.csv"
    path.write_text("A time,B time,SMP,Shadow price\n2013-01-01 09:00,2013-01-01 11:00,700,70\n")
    assert main(["events", str(path)]) == 2
    assert "--time-column" in capsys.readouterr().err
    assert main(["events", str(path), "--time-column", "B time", "--times", "end"]) == 0
    printed = " ".join(capsys.readouterr().out.split())
    assert "The time is in 'B time'. Each is the end of its period." in printed
    assert "2013-01-01 10:30 2013-01-01 SMP high price 700.00 uplift" in printed


def test_demand_makes_no_events(tmp_path, capsys):
    (path := tmp_path / "a.csv").write_text("Time,Demand (MW)\n2013-01-01 09:00,4000\n")
    assert main(["events", str(path), "--json"]) == 0
    printed = capsys.readouterr()
    assert json.loads(printed.out)["events"] == [] and "(Load)" in printed.err
