from datetime import date

import pytest

from pricing.markets import DAY_AHEAD, IMBALANCE
from scheduler.errors import InputError
from semweb.days.store import store_day
from semweb.prices.models import Series
from semweb.prices.store import store_prices
from semweb.proposals import workflow
from semweb.proposals.evaluation import Evaluation
from semweb.proposals.models import Proposal
from semweb.proposals.paper import paper_of
from semweb.runs.selection import DaySelection
from tests.pricing.published.test_monitoring import NEW, series
from tests.pricing.published.test_screens import FLEET, day
from tests.semweb.proposals.support import draft

JANUARY = DaySelection(first_day=date(2019, 1, 1), last_day=date(2019, 1, 31))


@pytest.fixture
def tried(analyst, run_jobs):
    def evaluate(changes, **fields):
        proposal = workflow.create(draft(changes, **fields), user=analyst)
        workflow.evaluate(proposal, user=analyst)
        assert [job.error for job in run_jobs() if job.error] == []
        return Evaluation(Proposal.objects.get(pk=proposal.pk))

    return evaluate


def store(*history, synthetic=False):
    for one in history:
        store_prices(one, user=None, synthetic=synthetic)


def test_a_cap_is_tried_on_real_prices_with_synthetic_ones_apart(tried, api_for, analyst):
    store(
        series("Settlement price", [1500, *[50] * 48], IMBALANCE, NEW),
        series("Net imbalance volume", [2], IMBALANCE, NEW),
        series("Day-ahead price", [2000], DAY_AHEAD, NEW, 60),
    )
    store(series("Settlement price", [9000] * 144, IMBALANCE, NEW), synthetic=True)
    found = tried({"imbalance.price_cap": 1000, "imbalance.qpar_mwh": 5}, days=JANUARY)
    real, synthetic = found.findings
    assert real.headline == (
        "Tried on 2 of 31 days; 2 by published prices alone. On imbalance prices, a cap of "
        "€1,000.00/MWh changes 1 of 49 periods, and lowers the cost of the net imbalance volume "
        "by €6,000."
    )
    assert "Nothing is claimed of the range's other 29 days." in real.limits
    assert "The change to “QPAR” needs stacks, and was tried on no real day." in real.limits
    assert "changes 144 of 144" in synthetic.headline
    assert paper_of(found.proposal).finding == real.headline
    shown = api_for(analyst).get(f"/api/v1/proposals/{found.proposal.pk}/").json()
    assert (shown["coverage"]["tried"], shown["coverage"]["synthetic"]) == (2, 3)
    assert shown["answers"][0]["figures"]["markets"][0]["cost_change"] == -6000


def test_a_change_links_to_its_own_price_and_explains_its_sign(tried):
    store(
        series("Imbalance price", [50], IMBALANCE, date(2019, 1, 2), 5),
        series("Imbalance price", [1500], IMBALANCE, NEW),
        series("Net imbalance volume", [-2], IMBALANCE, NEW),
    )
    [answer] = tried({"imbalance.price_cap": 1000}, days=JANUARY).answers
    changes, each = answer.summary.tables
    assert f"series={Series.objects.prices().get(period_minutes=30).pk}&" in changes.rows[0][0].url
    assert [row[0] for row in each.rows] == ["Imbalance price (5 min)", "Imbalance price"]
    assert "raises the cost" in answer.finding.headline
    assert "Where the system was long" in str(answer.finding)


def test_an_auctions_limits_are_tried_on_its_own_prices(tried):
    with pytest.raises(InputError, match="Published prices: there is nothing to test"):
        tried({"auctions.day_ahead_floor": 0}, days=JANUARY)
    store(series("Day-ahead price", [3000, -20], DAY_AHEAD, NEW, 60))
    found = tried({"auctions": {"day_ahead_floor": 0, "day_ahead_cap": 5000}}, days=JANUARY)
    [market] = found.answers[0].summary.figures["markets"]
    assert (market["periods"], market["at_old_limit"], market["cost_change"]) == (1, 1, None)
    assert "because they have no load" in found.findings[0].headline


def test_days_of_offers_count_with_published_days_unless_they_are_synthetic(tried):
    real = day(FLEET)
    store_day(real, user=None)
    header = {"trading_day": date(2015, 1, 20), "synthetic": True}
    store_day(real.model_copy(update={"day": real.day.model_copy(update=header)}), user=None)
    store(series("SMP", [10] * 96, day=date(2015, 1, 19)))
    found = tried({"price_cap": 15})
    assert found.coverage.sentence == "Tried on 2 of 365 days; 1 by published prices alone."
    assert [(one.kind, one.summary.synthetic) for one in found.shown] == [
        ("published", False),
        ("market", False),
        ("market", True),
    ]
    assert found.shown[1].summary.figures["days"] == 1
    assert tried({"uplift_beta": 0.5}).coverage.sentence == "Tried on 1 of 365 days."
