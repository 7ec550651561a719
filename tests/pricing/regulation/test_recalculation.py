import json

import pytest

from pricing.regulation.recalculation import Change, Recalculation, recalculate
from pricing.rules import Rules
from scheduler.day import Day
from scheduler.errors import InputError
from semweb.cli import main
from tests.days import make_day, running, unit
from tests.support import CORRECTED


def day(demand, cheap_mw=100, **more):
    dear = unit("Dear", 100, 50, min_mw=1)
    return make_day(demand, running("Cheap", cheap_mw, 20), dear, **more)


def on_totals(before, after):
    paid = Change(before=before, after=after)
    return Recalculation(
        threshold=0.03, unit=None, energy_payments=paid, price_taker_payments=paid, units=()
    )


def test_the_papers_27_june_is_not_repriced():
    result = on_totals(8_717_195.54, 8_676_016.82)
    assert result.energy_payments.amount == pytest.approx(-41_178.72)
    assert f"{result.energy_payments.fraction:.2%}" == "-0.47%"
    assert (result.reprice, result.reason) == (False, None)


def test_the_papers_30_june_is_repriced_on_its_reconstructed_totals():
    result = on_totals(9_367_918.73, 9_920_156.43)
    assert f"{result.energy_payments.fraction:.1%}" == "5.9%"
    assert result.reason == "energy_payments"
    assert [result.reason_at(limit) for limit in (0.058, 0.059)] == ["energy_payments", None]


@pytest.mark.parametrize(("after", "reprice"), [(1.03, False), (0.97, False), (0.9699, True)])
def test_a_change_must_be_more_than_the_threshold_either_way(after, reprice):
    assert on_totals(1, after).reprice is reprice


def test_the_queried_unit_decides_first_and_other_units_never():
    original, corrected = day([150, 150]), day([150, 150], cheap_mw=98)
    dear = recalculate(original, corrected, "Dear")
    assert (dear.reason, dear.unit_msq_mwh.fraction) == ("unit_msq", pytest.approx(2 / 50))
    cheap = recalculate(original, corrected, "Cheap")
    assert (cheap.reason, cheap.turning_threshold) == (None, pytest.approx(0.02))


def test_from_zero_is_above_any_threshold():
    result = recalculate(day([90]), day([101]), "Dear", Rules(recalculation_threshold=50))
    assert (result.reason, result.turning_threshold) == ("unit_msq", None)
    assert recalculate(day([90]), day([91]), "Dear").reason is None


def test_payments_count_price_takers_and_leave_out_the_overlap():
    def with_takers(mw, overlap_mw):
        tables = day([60, overlap_mw], day={"trading_periods": 1}).to_tables()
        tables["demand"][0]["price_taker_mw"] = mw
        return Day.model_validate(tables)

    result = recalculate(with_takers(40, 60), with_takers(44, 90), "Cheap")
    assert result.energy_payments.before == pytest.approx(0.5 * 100 * 20, rel=1e-4)
    assert result.energy_payments.fraction == pytest.approx(0.04)
    assert (result.unit_msq_mwh.fraction, result.reason) == (0, "energy_payments")


@pytest.mark.parametrize(("limit", "low"), [(1700, True), (1500, False)])
def test_low_materiality_needs_a_small_change_and_the_same_commitment(limit, low):
    cheap, dear = recalculate(day([90]), day([101]), rules=Rules(low_materiality=limit)).units
    assert cheap.payments.amount == pytest.approx(0.5 * (100 * 50 - 90 * 20), rel=1e-4)
    assert cheap.low_materiality is low
    assert (dear.commitment_changed, dear.low_materiality) == (True, False)


def test_another_day_and_an_unknown_unit_are_refused():
    with pytest.raises(InputError, match=r"(?s)2015-03-03 in the correction.*mean 'Dear'"):
        recalculate(day([90]), day([90], day={"trading_day": "2015-03-03"}), "Deer")


def test_the_command(tmp_path, capsys):
    for name, version in {"a": day([150]), "b": day([152])}.items():
        (tmp_path / f"{name}.json").write_text(json.dumps(version.to_tables()))
    words = ["recalculate", str(tmp_path / "a.json"), str(tmp_path / "b.json"), "--unit", "Dear"]
    assert main([*words, "--json"]) == 0
    result = json.loads(capsys.readouterr().out)
    assert (result["reprice"], result["reason"]) == (True, "unit_msq")
    assert result["unit_msq_change"] == pytest.approx(0.04)
    assert result["energy_payments_change"] == pytest.approx(2 / 150)
    assert main([*words, "--threshold", "5%"]) == 0
    assert "Do not re-price" in capsys.readouterr().out
    assert main([*words, "--threshold", "-1"]) == 2
    assert main([*words, "--threshold", "nan"]) == 2


def corrected_case(capsys, name, *flags):
    files = [str(CORRECTED / f"{name}_{side}.json") for side in ("original", "corrected")]
    assert main(["recalculate", *files, *flags, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


def test_output_swapped_between_periods_has_moved_although_its_total_has_not(capsys):
    result = corrected_case(capsys, "swapped", "--unit", "H")
    assert (result["reason"], result["unit_msq_change"]) == ("unit_msq", 0)
    assert result["unit_msq_moved"] == pytest.approx(180 / 110)


def test_imports_and_exports_do_not_net_to_a_base_that_magnifies_a_small_change(capsys):
    result = corrected_case(capsys, "netted", "--unit", "I")
    assert (result["reprice"], result["unit_msq_change"]) == (False, pytest.approx(0.5))
    assert result["unit_msq_moved"] == pytest.approx(1 / 598)


def test_a_published_run_is_compared_by_mip_on_both_sides(capsys):
    result = corrected_case(capsys, "published", "--solver", "published", "--gap", "0")
    assert (result["reprice"], result["solver"]) == (False, "mip")
    assert result["replaces_published"]
    assert f"{result['energy_payments_change']:.2%}" == "0.79%"


@pytest.mark.parametrize("name", ["price takers", "Price_Takers"])
def test_a_query_on_price_takers_measures_their_total(name):
    def with_takers(*mws):
        tables = day([90, 90]).to_tables()
        for row, mw in zip(tables["demand"], mws, strict=True):
            row["price_taker_mw"] = mw
        return Day.model_validate(tables)

    result = recalculate(with_takers(10, 30), with_takers(11, 29), name)
    assert (result.reason, result.energy_payments.fraction) == ("unit_msq", 0)
    assert result.summary()["unit_msq_moved"] == pytest.approx(2 / 40)


def test_a_result_that_the_net_decided_keeps_its_decision():
    stored = recalculate(day([150, 110]), day([110, 150]), "Dear").model_dump(
        exclude={"solver": True, "price_takers": True, "units": {"__all__": {"msq_moved"}}}
    )
    result = Recalculation.model_validate(stored)
    assert (result.by_earlier_method, result.reprice) == (True, False)


def test_each_day_of_a_query_is_decided_alone(tmp_path, capsys):
    files = []
    for side, demands in {"original": (150, 150), "corrected": (151, 160)}.items():
        for date, mw in zip(("2015-03-02", "2015-03-03"), demands, strict=True):
            files.append(file := tmp_path / f"{side}-{date}.json")
            file.write_text(json.dumps(day([mw], day={"trading_day": date}).to_tables()))
    assert main(["recalculate", *map(str, files), "--json"]) == 0
    decided = [
        (d["trading_day"], d["reprice"]) for d in json.loads(capsys.readouterr().out)["days"]
    ]
    assert decided == [("2015-03-02", False), ("2015-03-03", True)]
    assert main(["recalculate", *map(str, files[:3])]) == 2
    assert "Versions given of 2015-03-03 EP2: 1." in capsys.readouterr().err
