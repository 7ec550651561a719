"""The annual report on slivers, the factor of 147, other years and published prices."""

from datetime import date

from pricing.rules import Rules
from semweb.cli import main
from semweb.days.store import store_day
from semweb.reports import document, planning
from semweb.ui.papers import as_docx
from tests.days import make_day, running, unit
from tests.semweb.papers import WordFile
from tests.semweb.proposals.support import YEAR
from tests.semweb.routes import HOSTILE


def made(first_day=YEAR["first_day"], last_day=YEAR["last_day"], **choices):
    report = planning.create_report(first_day, last_day, user=None, **choices)
    planning.work_here(report, lambda text: None)
    return report


def read(report):
    return WordFile(as_docx(document.paper_of(report)))


def test_a_sliver_is_listed_apart_and_moves_nothing(db):
    starts = {f"start_cost_{warmth}": 3000 for warmth in ("hot", "warm", "cold")}
    units = running("A", 100, 20), unit("Peaker", 50, 200, **starts)
    store_day(make_day([101], *units), HOSTILE, user=None)
    word = read(made(stress_days=0, rules=(HOSTILE, Rules())))
    # Half a MWh costs 3,000 + 100 to serve, which is 6.2 x 5 x 200 for each MWh.
    assert word.tables["Slivers of under-generation, largest first"][1][2:4] == ["6.2", "0.5"]
    assert "Keep every value for 2016." in word.text and HOSTILE in word.text


def test_147_is_tested_on_the_day_that_broke_an_energy_limit(stored_case):
    stored_case("energy_limit_order")
    word = read(made(stress_days=1))
    before_and_after = ["Energy limit 10 MWh", "Under-generation 10 MWh"]
    assert word.tables["Energy limit factor 147"][1][1:3] == before_and_after
    assert "147 takes energy limit slack from 10 MWh to 0 MWh and under-gen" in word.text


def test_it_is_compared_with_the_report_before(stored_case):
    stored_case("costly_start")
    low = "Low", Rules().with_factors({"under_generation": 0.5})
    first = made(last_day=date(2015, 12, 30), stress_days=0, rules=low)
    word = read(first)
    assert "Raise the under-generation factor from 0.5 to 80 for 2016" in word.text
    assert "slack pays at its current factor" in word.text and "no comparison" in word.text
    stored_case("merit_order")
    word = read(made(stress_days=0))
    assert word.tables["Events in the two reports"][1] == ["Days with offers", "1", "2", "+1"]
    assert word.tables["Penalties in the two reports"][2][1:5] == ["0.5", "73", "0.8", "0.8"]
    assert "under-generation from 0.5 to 73" in word.text
    assert "called for 80 for under-generation, which has not been adopted" in word.text


def test_published_prices_alone_give_their_events_by_kind_and_cause(db, tmp_path):
    prices = [(50, 45), (700, 60), (50, 45), (1000, 1000), (50, 45), (600, 550), (650, 560)]
    lines = [
        f"2011-03-01 {12 + t // 2}:{t % 2 * 3}0,{smp},{sp}" for t, (smp, sp) in enumerate(prices)
    ]
    (tmp_path / "prices.csv").write_text("\n".join(["time,SMP EP2,Shadow price EP2", *lines]))
    assert main(["load", str(tmp_path / "prices.csv")]) == 0
    assert main(["report", "--output", str(tmp_path / "review.docx")]) == 0
    word = WordFile((tmp_path / "review.docx").read_bytes())
    assert [
        row[1:] for row in word.tables["Published events by run type, kind and cause"][1:3]
    ] == [
        ["EP2", "1", "Price cap", "1", "0", "1", "0"],
        ["EP2", "1", "High price", "2", "1", "1", "0"],
    ]
    assert "proposes no change for 2012" in word.text
    assert "Binding points" not in word.headings
    assert (tmp_path / "review.html").exists() and (tmp_path / "review.xlsx").exists()
