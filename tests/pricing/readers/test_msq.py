from datetime import date

import numpy as np
import pytest

import pricing

BY_COLUMN = "Trade Date,Period,GU_1,GU_2,Total\n2011-06-06,1,10,0,10\n2011-06-06,2,12.5,3,15.5\n"
ROWS = [("GU_1", 1, 10), ("GU_2", 1, 0), ("GU_1", 2, 12.5), ("GU_2", 2, 3)]


def by_row(header, row):
    return "\n".join(
        [header, *(row.format(unit=u, n=n, mw=mw, mwh=mw / 2, m=30 * n - 30) for u, n, mw in ROWS)]
    )


@pytest.fixture
def read(tmp_path):
    def read(text, name="results.csv"):
        (tmp_path / name).write_text(text)
        read.warnings = []
        return pricing.read_msq(tmp_path / name, warn=lambda one: read.warnings.append(str(one)))

    return read


@pytest.mark.parametrize(
    "text",
    [
        BY_COLUMN,
        "MSQ report\n\n" + BY_COLUMN.replace(",", ";").replace(".", ","),
        "Start time,GU_1 (MW),GU_2 (MW)\n2011-06-06 06:30,12.5,3\n2011-06-06 06:00,10,0\n",
        by_row("trading_day,period,unit,msq_mw", "2011-06-06,{n},{unit},{mw}"),
        by_row("Unit,Time,MSQ (MWh)", "{unit},2011-06-06T05:{m:02}:00Z,{mwh}"),
        by_row(
            "TRADE_DATE,RESOURCE_NAME,RESOURCE_TYPE,DELIVERY_DATE,DELIVERY_HOUR,DELIVERY_INTERVAL,MSQ",
            "06/06/2011,{unit},PPMG,06/06/2011,7,{n},{mw}",
        ),
    ],
)
def test_every_shape_gives_the_same_schedule(read, text):
    [msq] = read(text)
    assert (msq.trading_day, msq.period_minutes, msq.run_type) == (date(2011, 6, 6), 30, "")
    assert {unit: mw[:2].tolist() for unit, mw in msq.msq_mw.items()} == {
        "GU_1": [10, 12.5],
        "GU_2": [0, 3],
    }
    assert np.isnan(msq.msq_mw["GU_1"][2:]).all()


def test_a_bad_cell_is_reported_once(read):
    with pytest.raises(pricing.InputError) as refused:
        read(BY_COLUMN.replace("12.5", "#DIV/0!"))
    assert [(problem.row, problem.column) for problem in refused.value.problems] == [(3, "GU_1")]


def test_the_run_comes_from_a_column_or_the_name(read):
    text = "Trade Date,Period,Run Type,Unit,MSQ\n2011-06-06,1,EA,A,1\n2011-06-06,1,EP2,A,2\n"
    assert [(msq.run_type, msq.msq_mw["A"][0]) for msq in read(text)] == [("EA1", 1), ("EP2", 2)]
    assert read(BY_COLUMN, "msq_EP1.csv")[0].run_type == "EP1"


def test_a_padded_day_loads_with_a_warning_that_names_it(read):
    values = [*range(1, 39), 38, 38, *range(39, 47)]
    rows = [f"2011-03-26,{n},{mw}" for n, mw in enumerate(values, 1)]
    [msq] = read("\n".join(["Trade Date,Period,GU_1", *rows]))
    assert msq.msq_mw["GU_1"].tolist() == list(range(1, 47))
    assert any("2011-03-26" in warning for warning in read.warnings)


def test_the_hour_that_recurs_is_told_apart_by_order_within_each_unit(read):
    times = ["00:30", "01:00", "01:30", "01:00", "01:30", "02:00"]
    rows = [f"{unit},2010-10-31 {time},{n}" for unit in "AB" for n, time in enumerate(times)]
    [msq] = read("\n".join(["Unit,Time,MSQ", *rows]))
    assert [mw[37:43].tolist() for mw in msq.msq_mw.values()] == [[0, 1, 2, 3, 4, 5]] * 2


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (BY_COLUMN.replace("12.5", "lots"), "row 3.*GU_1.*'lots' is not a number"),
        (BY_COLUMN + "2011-06-06,2,13,3,16\n", "'GU_1' has two different MSQs"),
        (BY_COLUMN.replace("06,2,", "06,999,"), "row 3"),
        ("Trade Date,Period,Unit,MSQ\n2011-06-06,1,A,5\n2011-06-06,2,,5\n", "unit is missing"),
        ("Trade Date,Period,MSQ (MW)\n2011-06-06,1,5\n", "whose MSQ this is"),
        ("Time,SMP\n2011-06-06 06:00,50\n", "None of the files holds published MSQ"),
    ],
)
def test_a_fault_is_named(read, text, said):
    with pytest.raises(pricing.InputError, match=said):
        read(text)
