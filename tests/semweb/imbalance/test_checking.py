from pytest import approx

from pricing.imbalance.stacks import Stacks
from semweb.prices.models import ImbalanceDay
from semweb.prices.stack_store import queue_outdated_summaries, store_stacks
from tests.pricing.imbalance.support import SHORT, at, stacks_of


def publish(settled=None, **by_figure):
    figures = [{"start_time": at(5 * n)} for n in range(7)]
    for name, values in by_figure.items():
        for row, value in zip(figures, values, strict=False):
            row[name] = value
    store_stacks(Stacks.of({}, figures, settled), user=None)


def test_a_day_says_where_we_match_the_published_price(evening, analyst_client):
    publish({at(0): 100}, published_price=[71, 70.004, 80, 71, 72, 71, 5], published_pmea=[80] * 3)
    response = analyst_client.get(evening.get_absolute_url())
    assert "match the published price in 4 of 6 periods. No stack is stored for 1" in response.text
    assert [(row[0].text, *row[1:]) for row in response.context["mismatches"].rows] == [
        ("17:10", 900, 80, 820, "PMEA", "Material"),
        ("17:20", 71, 72, -1, "Price", "Material"),
    ]


def test_a_corrected_half_hour_is_tested_for_materiality(evening, api_for, analyst):
    def corrections():
        url = f"/api/v1/imbalance-days/{evening.pk}/prices/"
        return api_for(analyst).get(url).json()["corrections"]

    publish(published_price=[71])
    assert corrections() == []
    store_stacks(stacks_of({10: [("Oil", 870, 12, 1)]}), user=None)
    assert [(c["change"], c["reprice"]) for c in corrections()] == [(approx(-5 / 209), False)]
    store_stacks(stacks_of({10: [("Oil", 810, 12, 1)]}), user=None)
    assert [(c["change"], c["reprice"]) for c in corrections()] == [(approx(-15 / 209), True)]


def test_a_period_on_the_operators_backup_price_has_a_page_without_a_stack(analyst_client):
    (day,) = store_stacks(stacks_of({5: SHORT}), user=None)
    publish(published_price=[60])
    publish(backup_used=[1], backup_price=[55])
    page = analyst_client.get(f"{day.get_absolute_url()}217/").text
    assert "€55.00/MWh, the back-up price" in page and "This differs" not in page


def test_days_summarised_by_an_earlier_release_are_priced_again(evening, run_jobs):
    del evening.rules_json["edition"]
    ImbalanceDay.objects.update(rules_json=evening.rules_json, peak_price=5)
    queue_outdated_summaries()
    run_jobs()
    assert ImbalanceDay.objects.get().peak_price == 900
