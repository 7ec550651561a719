"""The figures with which a reader checks the report, found in its Word file."""

from types import SimpleNamespace

import pytest

import pricing
from scheduler.model.instance import Instance
from scheduler.settings import SolveOptions
from semweb.days.store import store_day
from semweb.investigations import review
from semweb.investigations.paper_sections import what_changed
from semweb.runs.running import queue_run
from semweb.studies.penalties import start_sweep
from tests.days import make_day, running, unit
from tests.semweb.investigations.support import investigated
from tests.semweb.papers import WordFile
from tests.semweb.routes import HOSTILE


@pytest.fixture
def report(analyst_client):
    return lambda study: WordFile(
        analyst_client.get(f"{study.get_absolute_url()}report.docx").content
    )


def test_a_trip_the_penalty_price_and_the_periods(report, analyst, run_jobs):
    out = [("Old", 1), ("Old", 2), ("Big", 2)]
    day = make_day(
        [150, 130],
        *(running("=Dear<b>", 100, 547.68), running("Big", 80, 20), unit("Old", 60, 900)),
        availability=[{"unit": name, "period": period, "max_mw": 0} for name, period in out],
    )
    version = store_day(day, HOSTILE, user=None).version
    run = queue_run(version, user=analyst, options=SolveOptions(solver="mip"))
    run_jobs()
    run.refresh_from_db()
    study = investigated(run)
    review.add_note(study, HOSTILE, user=analyst)
    word = report(study)
    # The example in the operator's paper for 2016.
    sum_ = "73 x 5 x €547.68/MWh = €199,903.20/MWh".replace("x", "\N{MULTIPLICATION SIGN}")
    for text in (
        *(sum_, "it is €547.68/MWh, from =Dear<b>.", "N.17.4", "the clause allows a penalty"),
        "Big tripped at 06:30, taking away 80 MW. The day began with 1 standing outage, of 60 MW",
        "Unavailable: tripped during the day | Big | 0 | 80",
        "2 | 06:30 | 1,000.00 | 1,000.00 | 0.00 | 30.0",
        version.content_hash,
    ):
        assert text in word.text
    assert word.text.count(HOSTILE) == 3  # The subtitle, the note and the record.
    assert word.pictures == 3


def test_what_the_event_cost_and_the_sweep_started_from_it(
    report, solved_case, analyst_client, run_jobs
):
    study = investigated(solved_case("costly_start", under_generation=0.5))
    run, asked = study.run, {"user": None, "lowest": 0.5, "highest": 2, "points": 2}
    sweep = start_sweep(run.version, "under_generation", rules=run.rules, **asked)
    other_rules = start_sweep(run.version, "over_generation", **asked)
    run_jobs()
    word = report(study)
    # It pays for 90 MW at 20 and 100 MW at 500. The clean schedule pays for 110 MW at 800.
    assert word.tables["Energy payments"][1][3:] == ["25,900", "\N{MINUS SIGN}19,000"]
    assert "€19,000 (42.32%) lower than under the clean schedule" in word.text
    assert [row[1:6] for row in word.tables["Penalty studies"][1:]] == [
        ["0.5", "0.8", "5", "\N{MINUS SIGN}0.20", "1"]
    ]
    page = analyst_client.get(study.get_absolute_url()).text
    assert sweep.get_absolute_url() in page and other_rules.get_absolute_url() not in page
    assert f'"{study.get_absolute_url()}"' in analyst_client.get(sweep.get_absolute_url()).text


def test_many_small_losses_share_a_row():
    units = [unit(f"U{lost_mw}", 100, 20) for lost_mw in range(1, 21)]
    limits = [{"unit": f"U{mw}", "period": 2, "max_mw": 100 - mw} for mw in range(1, 21)]
    day = make_day([50, 50], *units, availability=limits)
    run = SimpleNamespace(result=pricing.solve(day))
    words, table, *_ = what_changed(run, Instance(day, pricing.Rules()))
    assert "Those are the largest of 20 losses, with 0 trips in all." in words
    assert (table.rows[0][::3], table.rows[-1][::3]) == (("U20", 20), ("5 others", 15))
