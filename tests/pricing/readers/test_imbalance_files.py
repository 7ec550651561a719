import json
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from pytest import approx

from pricing import ImbalanceRules, InputError, price_stacks, read_stacks
from pricing.readers.imbalance.files import stacks_from_sources
from scheduler.tables import Report, Source
from tests.pricing.imbalance.support import (
    PRICE_XML,
    SETTLEMENT_XML,
    SHORT,
    START,
    actions_csv,
    actions_xml,
    period_records,
)
from tests.support import reference_data

CSV = actions_csv({0: SHORT})


def read(*texts, warn=None):
    sources = [Source(f"file{n}", text.encode()) for n, text in enumerate(texts, 1)]
    return stacks_from_sources(sources, Report(warn))


def prices_of(*texts, warn=None):
    return list(price_stacks(read(*texts, warn=warn)).periods.price)


@pytest.mark.parametrize(
    ("number", "price", "pmea", "setter", "tpar"),
    [(1, 26.94, 10_000, 17, 0.17), (2, 17.56, -1_000, 1, 0.46)],
)
def test_the_appendices_of_mod_06_18(number, price, pmea, setter, tpar):
    stacks = read_stacks(reference_data(f"imbalance/mod_06_18_example_{number}.csv"))
    prices = price_stacks(stacks, ImbalanceRules(qpar_mwh=1))
    actions = prices.actions.set_index("rank")
    assert (prices.periods.price.item(), prices.periods.pmea.item()) == (price, pmea)
    assert list(actions.index[actions.tniv != 1]) == ([1, 18] if number == 1 else [])
    assert actions.tpar[actions.tpar > 0].round(2).to_dict() == {setter: tpar}


def test_all_20_published_tags_of_semos_report():
    prices = price_stacks(read_stacks(reference_data("imbalance/PUB_5MinImbalPrcSuppInfo.xml")))
    actions, period = prices.actions, prices.periods.iloc[0]
    assert list(actions["rank"]) == list(range(1, 21))
    assert list(actions.tniv.round(3)) == list(actions.published_tniv)
    assert list(actions.tpar) == list(actions.published_tpar)
    assert list(actions.tip.round(2)) == list(actions.published_tip)
    assert (period.qniv, period.pmea, period.price) == approx((3.555, 107.06, 50.475), abs=5e-4)
    assert actions.constraints.iloc[-1] == "S_NBMIN_MINNIU, S_PRM_NI, S_SEC_NI"
    assert not period.differs


def test_semos_price_reports_give_their_figures():
    stacks = read_stacks(reference_data("imbalance"))
    assert list(stacks.periods.iloc[0]) == [6.24, -9.073, -317.87, 10, 83.77, -1000, 0]
    assert list(stacks.settlement_prices) == [-22.6]


def test_the_three_reports_are_joined_from_a_zip_with_litter(tmp_path):
    files = {"a.xml": actions_xml({0: SHORT}), "b.xml": PRICE_XML, "c.xml": SETTLEMENT_XML}
    with zipfile.ZipFile(tmp_path / "day.zip", "w") as archive:
        for name, text in (files | {"README.txt": "From SEMO.", "__MACOSX/._a": "x"}).items():
            archive.writestr(name, text)
    prices = price_stacks(read_stacks(tmp_path / "day.zip"))
    period = prices.periods.loc[START]
    assert (period.price, period.published_price, period.qpar, period.backup_price) == (
        80,
        80,
        1,
        55,
    )
    assert prices.settlement.published_price.item() == 75.5


def test_a_workbook_and_json_read_as_csv_does(tmp_path):
    header, *rows = (line.split(",") for line in CSV.splitlines())
    book = Workbook()
    book.active.append(["Accepted actions"])
    for row in header, *rows:
        book.active.append(row)
    book.save(tmp_path / "a.xlsx")
    assert price_stacks(read_stacks(tmp_path / "a.xlsx")).periods.price.item() == 71
    assert prices_of(json.dumps([dict(zip(header, row, strict=True)) for row in rows])) == [71]


def test_times_with_a_zone_are_turned_to_utc():
    summer = CSV.replace("2024-01-15T17:00:00+00:00", "2024-01-15 18:00+01:00", 2)
    assert list(read(summer.replace("+00:00", "")).actions.start_time) == [START] * 4


def test_worded_flags_are_read_with_a_warning():
    warnings = []
    assert prices_of(CSV.replace(",1\n", ",Yes\n"), warn=warnings.append) == [71]
    assert "means not flagged" in str(warnings[0])


def test_the_same_stack_twice_counts_once():
    assert list(price_stacks(read(CSV, actions_csv({0: SHORT[::-1]}))).periods.qniv) == [12]


def test_a_later_report_replaces_an_earlier_one():
    later = actions_xml({0: SHORT[1:2]}, published="2024-01-16T09:00:00")
    for texts in (later, actions_xml({0: SHORT})), (actions_xml({0: SHORT}), later):
        warnings = []
        assert prices_of(*texts, warn=warnings.append) == [50]
        assert "is replaced by" in str(warnings[0])


def test_an_empty_report_does_not_stop_the_others():
    warnings = []
    assert prices_of(actions_xml({}), CSV, actions_csv({}), warn=warnings.append) == [71]
    assert [warning.file for warning in warnings] == ["file1", "file3"]


RANKED = "unit,start_time,price,quantity_mwh,so_flag,non_marginal_flag,rank\n"
ROW = "A,2024-01-15 17:00,50,5,1,1,"


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        ([CSV.replace("300", "dear")], "row 5, column price, unit D: 'dear' is not a number"),
        ([CSV.replace("300", "inf")], "column price"),
        ([CSV.replace(",0,1", ",2,1")], "row 5, column so_flag"),
        ([CSV.replace(",0,1", ",,1")], "column so_flag.*missing"),
        ([CSV.replace("17:00:00", "17:02:00")], "not the start of a five-minute period"),
        ([CSV.replace("quantity_mwh", "quantty_mwh")], "Rename 'quantty_mwh'"),
        ([CSV, actions_csv({0: SHORT[1:]})], "other actions in file1"),
        ([f"{RANKED}{ROW}1\n{ROW}"], "row 3.*has ranks, but not in this row"),
        ([f"{RANKED}{ROW}1\n{ROW.replace('50', '60')}1"], "two different actions of rank 1"),
        ([RANKED + f"{ROW}\n" * 10_001], "more than 10,000 actions"),
        ([PRICE_XML, PRICE_XML.replace('"55"', '"56"')], "backup_price.*56 here and 55"),
        ([actions_xml({0: SHORT}).replace('PBOA="300"', "")], "row 4, column price"),
    ],
    ids=range(12),
)
def test_bad_input_is_named(texts, cause):
    with pytest.raises(InputError, match=cause):
        read(*texts)


def test_files_without_actions_are_refused(tmp_path):
    (tmp_path / "price.xml").write_text(PRICE_XML)
    with pytest.raises(InputError, match="no accepted bids or offers"):
        read_stacks(tmp_path / "price.xml")


@settings(max_examples=120, derandomize=True, deadline=None)
@given(
    st.sampled_from([CSV, actions_xml({0: SHORT}), PRICE_XML, SETTLEMENT_XML]),
    st.floats(0, 1),
    st.integers(0, 12),
    st.binary(max_size=6) | st.sampled_from([b"1e999", b"nan", b'"', b",", b"\n", b"-", b"9" * 30]),
)
def test_a_mangled_file_gives_prices_or_a_named_error(text, where, cut, noise):
    at = int(where * len(text))
    source = Source("file", text.encode()[:at] + noise + text.encode()[at + cut :])
    try:
        stacks = stacks_from_sources([source], Report())
    except InputError as error:
        assert all(problem.file == "file" for problem in error.problems)
    else:
        json.dumps(list(period_records(price_stacks(stacks))), allow_nan=False)
