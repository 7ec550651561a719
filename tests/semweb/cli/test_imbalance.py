import json

import pytest

from semweb.cli import main
from tests.pricing.imbalance.support import ALL_FLAGGED, BALANCED, SHORT, actions_csv


@pytest.fixture
def imbalance(tmp_path, capsys):
    day = dict.fromkeys(range(0, 25, 5), SHORT) | {25: ALL_FLAGGED, 30: BALANCED}
    (tmp_path / "actions.csv").write_text(actions_csv(day))

    def run(*flags):
        return main(["imbalance", str(tmp_path / "actions.csv"), *flags]), capsys.readouterr()

    return run


def test_json_holds_periods_actions_and_half_hours(imbalance):
    status, printed = imbalance("--json", "--qpar", "1", "--cap", "85")
    result = json.loads(printed.out)
    first = result["periods"][0]
    assert (status, first["start_time"], first["qniv"]) == (0, "2024-01-15T17:00:00+00:00", 12)
    assert [period["price"] for period in result["periods"]] == [80] * 5 + [85, None]
    last = first["actions"][-1]
    assert [last[key] for key in ("unit", "prbo", "tniv", "tip")] == ["D", 80, 0.6, 0.2]
    assert [half["price"] for half in result["settlement_periods"]] == [
        pytest.approx(485 / 6),
        None,
    ]


def test_flags_override_a_rules_file(imbalance, tmp_path):
    rules = tmp_path / "rules.json"
    rules.write_text('{"imbalance": {"all_flagged": "backup"}}')
    flags = "--json", "--rules", str(rules), "--backup-price", "0"
    assert {p["price"] for p in json.loads(imbalance(*flags)[1].out)["periods"]} == {0}
    assert json.loads(imbalance(*flags, "--all-flagged", "tag")[1].out)["periods"][0]["price"] == 71


def test_the_summary_states_what_has_no_price(imbalance):
    assert "7 periods: 1 without a price, 1 with every action flagged" in imbalance()[1].out


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--qpar", "0"], "qpar"),
        (["--cap", "-2000"], "below price_cap"),
        (["--backup-price", "nan"], "--backup-price"),
        (["missing.csv"], "missing.csv"),
    ],
)
def test_bad_input_names_its_cause(imbalance, flags, cause):
    status, printed = imbalance(*flags)
    assert (status, printed.out) == (2, "") and cause in printed.err


def test_the_cap_is_that_of_the_date_unless_it_is_given(imbalance):
    for flags, cap in ((), 18_577), (("--cap", "10000"), 10_000):
        assert json.loads(imbalance("--json", *flags)[1].out)["periods"][5]["pmea"] == cap


def test_corrected_stacks_are_tested_for_materiality(imbalance, tmp_path):
    (tmp_path / "new.csv").write_text(actions_csv({25: [("A", 100, 5, 1)]}))
    flags = "--corrected", str(tmp_path / "new.csv")
    (half,) = json.loads(imbalance("--json", *flags)[1].out)["materiality"]
    assert (half["change"], half["reprice"]) == (pytest.approx(30 / 425), True)
    assert "of 10%: 0 of 1" in imbalance(*flags, "--materiality-threshold", "0.1")[1].out
