"""One answer about a price of today's markets, wherever it is read. All prices are synthetic."""

import html
import json
import re
from zoneinfo import ZoneInfo

import pytest

import pricing
from pricing.findings.published.inputs import PriceInputs
from pricing.markets import market_abroad
from semweb.cli import main
from semweb.events.episodes import Found
from semweb.events.selection import Selection
from semweb.prices.stack_store import store_stacks
from semweb.prices.store import store_prices
from semweb.published.stored import answer_at
from semweb.reports.published import published_year
from tests.pricing.imbalance.support import SHORT, stacks_of
from tests.pricing.published import markets
from tests.pricing.published.markets import PEAK, but, day_ahead, imbalance, series
from tests.semweb.events.prices import store_uplift_day
from tests.semweb.papers import WordFile

pytestmark = pytest.mark.django_db
SPIKE = dict.fromkeys(range(0, 30, 5), SHORT) | {0: [("Oil", 900, 12, 1)]}


def stored(history, at=PEAK):
    first, *_ = [store_prices(one, user=None)[0] for one in history]
    return answer_at(first.pk, at.timestamp())


def text_of(client, url):
    return html.unescape(client.get(url).text)


def report_url(answer, suffix):
    return answer.url.replace("/?", f"/report.{suffix}?")


def sentences(found):
    said = [sentence for part in found.evidence for sentence in part.sentences]
    return [found.title, found.headline, *found.reasons, *said, *found.limits]


def write_table(history, path):
    pricing.history_frame(history).to_csv(path)
    return str(path)


def test_page_papers_api_terminal_and_notebook_agree(
    analyst, client_for, api_for, tmp_path, capsys
):
    history = day_ahead(peak=400)
    answer, found = stored(history), pricing.price_finding(history, PEAK)
    assert answer.finding == found

    table = write_table(history, tmp_path / "history.csv")
    assert main(["explain", table, "--from", "2024-01-15", "--to", "2024-01-15"]) == 0
    client, terminal = client_for(analyst), capsys.readouterr().out
    word = WordFile(client.get(report_url(answer, "docx")).content).text
    for text in (
        text_of(client, answer.url),
        text_of(client, report_url(answer, "html")),
        word,
        terminal,
    ):
        plain = text.replace("\xa0", " ")
        assert [one for one in sentences(found) if one.replace("\xa0", " ") not in plain] == []

    given = api_for(analyst).get(f"/api/v1/events/answer/?target={answer.target}").json()
    assert given["explanation"] == found.model_dump(mode="json")
    assert (given["headline"], given["cause"], given["needs"]) == (
        found.headline,
        "unknown",
        "curves",
    )
    assert given["account"]["parts"] == pytest.approx({"load": 0, "wind": 10})

    main(["explain", table, "--from", "2024-01-15", "--to", "2024-01-15", "--json"])
    printed = json.loads(capsys.readouterr().out)
    listed = api_for(analyst).get("/api/v1/price-accounts/?first=2024-01-15&last=2024-01-15").json()
    assert printed["periods"] == listed["results"] and len(printed["periods"]) == 24
    assert printed["periods"][18]["unexplained"] == pytest.approx(310)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--from", "2024-02-01"], "The files run from 2023-12-18 to 2024-01-15"),
        (["--from", "2024-01-02", "--to", "2024-01-01"], "is before --from"),
        (["--series", "SMP"], "The files' prices: Day-ahead price"),
    ],
)
def test_the_command_says_why_it_has_nothing_to_explain(tmp_path, capsys, flags, message):
    assert main(["explain", write_table(day_ahead(), tmp_path / "history.csv"), *flags]) == 2
    assert message in capsys.readouterr().err


def test_a_stack_that_arrives_leads_the_spikes_page_and_report(admin_client):
    answer = stored([series("Imbalance price", but(lambda *at: 80, 900), days=0, minutes=5)])
    before = text_of(admin_client, answer.url)
    assert "The stack would name the units" in before and "Fetch this day's stacks" in before

    [day] = store_stacks(stacks_of(SPIKE), user=None)
    said = (
        "The price was €900.00/MWh: the system was 12 MWh short and Oil's offer at €900.00 set it."
    )
    for url in answer.url, report_url(answer, "html"), day.period_url(PEAK):
        text = text_of(admin_client, url)
        assert "The actions that set the price" in text
        assert said in text and "would name the units" not in text
    assert day.period_url(PEAK) in text_of(admin_client, answer.url)
    assert "Oil's offer" in text_of(admin_client, "/?cause=stack")


def test_a_spike_known_only_from_its_stack_is_answered_and_investigated(analyst_client):
    store_stacks(stacks_of(SPIKE), user=None)
    [event] = Found(Selection()).events
    assert "Cause: Oil's offer" in text_of(analyst_client, event.url)
    page = analyst_client.post("/events/investigate/", {"event": event.target}, follow=True)
    assert "not one that SEMO published" in page.text


def test_the_table_and_its_filter_give_the_estimated_cause(analyst, analyst_client, api_for):
    stored(day_ahead(peak=96))
    stored(imbalance(peak=900, qniv=-20)[:2])

    def peaks(cause):
        return [event.value for event in Found(Selection(cause=cause, threshold=95)).episodes]

    assert 96 in peaks("wind") and 900 not in peaks("wind") + peaks("imbalance_volume")
    assert peaks("unexplained") == [900]
    assert "Low wind<small>An estimated 63%" in text_of(analyst_client, "/?threshold=95&cause=wind")
    [old] = api_for(analyst).get("/api/v1/events/?cause=unknown").json()["results"]
    assert (old["cause"], old["causes"]) == ("unknown", ["unexplained"])


def test_another_countrys_page_and_report_keep_its_currency_and_clock(analyst_client):
    ontario = market_abroad("Ontario", "CAD", ZoneInfo("America/Toronto"))
    prices = series("HOEP price", but(markets.price, 400), market=ontario)
    answer = stored([prices, *day_ahead()], PEAK.replace(hour=22))
    for url in answer.url, report_url(answer, "html"):
        text = text_of(analyst_client, url)
        assert "C$400 is C$320 above the usual C$80 for 17:00" in text
    text = re.sub(r"(?s)<script>.*?</script>", "", text)
    assert "€" not in text and "Irish time" not in text and "Toronto time" in text


def test_an_answer_is_made_again_from_its_inputs_alone():
    smp = store_uplift_day()
    stored([*imbalance(peak=(900 + 5 * 71) / 6, qniv=12), *day_ahead()[1:]])
    store_stacks(stacks_of(SPIKE), user=None)
    answers = [answer_at(smp.pk, 1294336800), stored(imbalance(peak=(900 + 5 * 71) / 6, qniv=12))]
    assert [answer.lead.cause for answer in answers] == ["Uplift", "Oil's offer"]
    for answer in answers:
        text = PriceInputs.of(answer).model_dump_json()
        assert PriceInputs.model_validate_json(text).finding == answer.finding


def test_the_annual_report_counts_the_same_causes():
    stored(imbalance(peak=900, qniv=-20))
    [event] = published_year(markets.TODAY, markets.TODAY, 500).main_events
    assert (event.cause, event.note) == ("unexplained", "Mostly unexplained")
