import gzip
import time
from dataclasses import replace
from datetime import UTC, date, datetime, timedelta
from email.utils import formatdate

import pytest

from benchmarks.harness import semo
from benchmarks.harness.semo import StandIn, answer, cut_off, dripping, half, slow
from pricing import InputError, fetch_reports
from pricing.fetching import connection
from pricing.fetching.catalogue import REPORTS
from tests.support import loopback_tls, reference_data

DAY = date(2024, 1, 15)
STACKS = "PUB_5MinImbalPrcSuppInfo"


def publish(service, count=1, report=STACKS, row="", **when):
    starts = (datetime(2024, 1, 15, 17) + timedelta(minutes=5 * n) for n in range(count))
    files = [semo.report(report, start, [row], **when) for start in starts]
    for file in files:
        service.publish(*file)
    return [name for name, _ in files]


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "reports"


@pytest.fixture
def fetch(service, folder):
    return lambda what="stacks", first=DAY, last=DAY: fetch_reports(
        first, last, folder, what=what, base_url=service.url
    )


@pytest.fixture
def patience(monkeypatch, service):
    return lambda **changes: monkeypatch.setattr(
        connection, "PATIENCE", replace(connection.PATIENCE, **changes)
    )


def held(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_semos_own_samples_arrive_unchanged(service, fetch, folder):
    for name in "imbalance", "published":
        for path in reference_data(name).glob("PUB_*.xml"):
            service.publish(f"{path.stem}_1.xml", path.read_bytes())
    result = fetch(["prices", "stacks", "offers"], "2025-05-22", "2026-04-27")
    assert (len(result.fetched), result.failures, held(folder)) == (5, [], service.files)


def test_every_page_is_read_and_a_report_with_a_longer_name_is_left(service, fetch, folder):
    prices = publish(service, 7, "PUB_5MinImbalPrc")
    publish(service, 7)
    service.publish(*semo.report("PUB_5MinImbalPrc", datetime(2024, 1, 15, 23), []))  # The 16th's.
    service.page_size, service.empty_pages = 2, {1, 4}
    result = fetch("prices")
    assert result.fetched == prices == sorted(held(folder))
    assert list(map(str, result.missing)) == [
        "PUB_5MinImbalPrc, 2024-01-15: Only 7 of 288 files are listed.",
        "PUB_30MinAvgImbalPrc, 2024-01-15: No file is listed.",
    ]


@pytest.mark.parametrize(
    ("day", "now", "due"),
    [
        ("2024-03-31", "2025-01-01 00:00", [276, 46, 1]),
        ("2024-01-15", "2024-01-15 02:00", [24, 4, 0]),
        ("2024-01-16", "2024-01-15 02:00", [0, 0, 0]),
    ],
)
def test_only_what_is_due_can_be_missing(day, now, due):
    when = date.fromisoformat(day), datetime.fromisoformat(now).replace(tzinfo=UTC)
    assert [REPORTS[n].files_due(*when) for n in (0, 1, 3)] == due


def test_a_trading_day_s_offers_need_the_meter_data_of_the_day_before(service, fetch):
    for report in "PUB_DailyMeterDataD1", "PUB_DailyCommercialOfferData":
        for day in 13, 14, 15, 16:
            service.publish(*semo.report(report, datetime(2024, 1, day), []))
    assert fetch("offers").fetched == [
        "PUB_DailyMeterDataD1_202401140000.xml",
        "PUB_DailyCommercialOfferData_202401150000.xml",
        "PUB_DailyMeterDataD1_202401150000.xml",
    ]


def test_a_repeat_brings_only_what_is_later_or_damaged(service, fetch, folder):
    first, second, third = publish(service, 3)
    service.items[2]["PublishTime"] = "2024-01-15T18:00:00"  # Listed after the time inside it.
    fetch()
    assert (fetch().skipped, len(service.downloads)) == (3, 3)
    (folder / second).write_bytes(service.files[second][:-20])
    publish(service, row='PBOA="1"', published=datetime(2024, 1, 16))
    assert sorted(fetch().fetched) == [first, second]
    assert held(folder) == service.files and third in held(folder)
    service.items.pop()  # The list goes back to the earlier publication.
    assert fetch().fetched == []


@pytest.mark.parametrize(
    "fault", [answer(429), answer(503), answer(200, b"<html>Sorry</html>"), cut_off, half]
)
def test_a_passing_fault_is_tried_again(service, fetch, folder, fault):
    (name,) = publish(service)
    service.faults.update({"list": [fault] * 2, name: [fault] * 2})
    assert (fetch().failures, held(folder)) == ([], service.files)
    assert service.requests == ["list"] * 3 + [name] * 3


def test_waits_double(service, fetch, patience):
    patience(first_wait_seconds=0.1)
    service.faults["list"] = [answer(500)] * 2
    start = time.monotonic()
    fetch()
    assert time.monotonic() - start >= 0.1 + 0.2


@pytest.mark.parametrize("as_date", [False, True])
def test_retry_after_is_kept_to(service, fetch, as_date):
    until = int(time.time()) + 2 if as_date else time.time() + 0.3
    header = formatdate(until, usegmt=True) if as_date else "0.3"
    service.faults["list"] = [answer(429, Retry_After=header)]
    assert fetch().failures == [] and time.time() >= until - 0.01


@pytest.mark.parametrize(
    ("fault", "tries", "reason"),
    [
        (answer(500), 3, "answered 500. It was tried 3 times."),
        (answer(403), 1, "answered 403."),
        (half, 3, "not a whole XML report"),
        (answer(200, b'<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), 3, "not a whole XML report"),
        (answer(200, b" " * 1_000_001), 1, "too large: the limit is 1 MB"),
        (answer(200, gzip.compress(bytes(2_000_000)), Content_Encoding="gzip"), 1, "too large"),
    ],
    ids=range(6),
)
def test_a_file_that_fails_costs_no_other_and_comes_with_a_repeat(
    service, fetch, folder, monkeypatch, fault, tries, reason
):
    monkeypatch.setenv("SEMWEB_MAX_FILE_MB", "1")
    bad, good = publish(service, 2)
    service.faults[bad] = [fault] * tries
    (failure,) = fetch().failures
    assert (failure.name, list(held(folder))) == (bad, [good]) and reason in failure.reason
    assert fetch().fetched == [bad]


@pytest.mark.parametrize(
    ("fault", "limit"), [(slow(30), {"silence_seconds": 1}), (dripping, {"reply_seconds": 0.5})]
)
def test_a_slow_reply_is_given_up_and_asked_for_again(service, fetch, patience, fault, limit):
    patience(**limit)
    (name,) = publish(service)
    service.faults[name] = [fault]
    assert (fetch().fetched, service.downloads) == ([name], [name, name])


def test_a_listed_file_that_is_not_there_is_missing(service, fetch):
    (name,) = publish(service)
    del service.files[name]
    result = fetch()
    assert (result.missing[-1].name, result.failures) == (name, [])


def test_few_requests_are_in_flight(service, fetch):
    service.faults.update({name: [slow(0.1)] for name in publish(service, 12)})
    assert len(fetch().fetched) == 12 and 1 < service.most_in_flight <= 4


def test_a_service_that_goes_down_is_left_alone_and_what_came_is_kept(service, fetch, folder):
    names = publish(service, 40)
    service.faults.update({name: [answer(503)] * 3 for name in names[2:]})
    assert "is not answering" in fetch().failures[-1].reason
    assert sorted(held(folder)) == names[:2] and len(set(service.downloads)) < 20
    service.faults = {"list": [answer(429, Retry_After="3600")]}
    assert "asks us to wait 3,600 seconds" in str(*fetch().failures)


def test_a_service_that_cannot_be_reached_is_one_failure(service, folder):
    result = fetch_reports(DAY, DAY, folder, base_url=semo.url_of_a_service_that_is_down())
    assert "No connection to 127.0.0.1" in str(*result.failures) and not result.missing


def test_no_name_or_redirect_leaves_the_folder_or_the_host(service, fetch, folder, tmp_path):
    with StandIn() as other:
        sent_away, moved, linked = publish(service, 3)
        content = other.files[sent_away] = service.files["moved.xml"] = service.files[moved]
        names = [
            f"../{STACKS}_1.xml",
            f"{STACKS}_/../../1.xml",
            f"{STACKS}_\\..\\1.xml",
            f"{STACKS}_%2e%2e%2f1.xml",
            f"{STACKS}_1.xml\n",
            str(tmp_path / f"{STACKS}_1.xml"),
            f"{other.url}/documents/{sent_away}",
            f"{other.url.removeprefix('http:')}/documents/{sent_away}",
        ]
        for name in names:
            service.publish(name, content)
        service.faults[sent_away] = [answer(302, Location=f"{other.url}/documents/{sent_away}")]
        service.faults[moved] = [answer(301, Location="/documents/moved.xml")]
        folder.mkdir()
        (folder / linked).symlink_to(tmp_path / "outside.xml")
        result = fetch()
    assert (other.requests, list(tmp_path.iterdir())) == ([], [folder])
    assert result.fetched == [moved, linked] == sorted(held(folder))
    assert len(result.failures) == len(names) + 1 and "another host" in str(result.failures[-1])


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"last": "2024-01-14"}, "is before the first"),
        ({"first": "15/01/2024"}, "not a date"),
        ({"first": "2011-01-01"}, "when these reports began"),
        ({"last": "2025-01-15"}, "at most 366 days"),
        ({"what": ["bids"]}, "'bids' cannot be fetched"),
        ({"base_url": "127.0.0.1"}, "address must be like"),
        ({"folder": __file__}, "Cannot keep reports in"),
    ],
)
def test_bad_input_names_its_cause(service, folder, changes, cause):
    usual = {"first": DAY, "last": DAY, "folder": folder, "base_url": service.url}
    with pytest.raises(InputError, match=cause):
        fetch_reports(**usual | changes)


def test_an_absent_file_is_asked_for_once_and_again_next_time(service, fetch):
    names = publish(service, 30)
    service.faults.update({name: [answer(200, b'{"errorMessage":""}')] for name in names[:25]})
    result = fetch()
    assert (result.fetched, result.failures, len(service.downloads)) == (names[25:], [], 30)
    assert [gap.name for gap in result.missing[1:]] == names[:25]
    assert fetch().fetched == names[:25]


def test_only_the_forecasts_that_are_needed_are_downloaded(service, fetch):
    for day in 14, 15:
        for hour in range(24):
            moment = datetime(2024, 1, day, hour, 30)
            name, content = semo.report("PUB_DailyLoadFcst", moment, [], published=moment)
            service.publish(name, content, Date=f"2024-01-{day}")
    assert fetch("forecasts").fetched == ["PUB_DailyLoadFcst_202401141030.xml"]
    latest = [f"PUB_DailyLoadFcst_202401{day}2330.xml" for day in (14, 15)]
    assert fetch("offers").fetched == latest == service.downloads[1:]


def test_auctions_and_the_register_are_fetched_only_when_asked_for(service, fetch, folder):
    listed = {"Date": "2024-01-15T11:00:00", "PublishTime": "2024-01-16T00:00:03"}
    result = "MarketResult_SEM-DA_PWR-MRC-D+1_20240114110000_20240114115502.csv"
    intraday = "MarketResult_SEM-IDA3_PWR-SEM-D_20240115140000_20240115141502.csv"
    curves = [f"BidAskCurves_{area}_20240115_20240114143256.xml" for area in ("SEM-DA", "NI-DA")]
    for name in result, intraday:
        service.publish(name, b"Auction;SEM-DA\n", **listed)
    for name in curves:
        service.publish(name, b"<BidAskCurves/>", **listed)
    for day in 14, 15:
        service.publish(*semo.report("PUB_DailyUnitData", datetime(2024, 1, day), []))
    assert fetch_reports(DAY, DAY, folder, base_url=service.url).fetched == []
    fetched = fetch(["auctions", "units"], "2024-01-14").fetched
    assert set(fetched) == {result, intraday, curves[0], "PUB_DailyUnitData_202401150000.xml"}
    assert fetch(["auctions", "units"], "2024-01-14").skipped == 4


@pytest.mark.parametrize("proxy", ["ftp://secret@proxy", "http://secret@proxy:port", "socks4://p"])
def test_a_bad_proxy_variable_is_named_and_its_value_is_not(monkeypatch, proxy):
    monkeypatch.setenv("HTTPS_PROXY", proxy)
    with pytest.raises(InputError, match=r"proxy setting .*HTTPS_PROXY.* cannot be used") as caught:
        connection.Connection("https://reports.invalid")  # It makes no request.
    assert "secret" not in str(caught.value)


@pytest.mark.slow
def test_an_offices_own_certificate_authority_is_trusted_once_it_is_named(
    folder, tmp_path, monkeypatch
):
    context, certificate = loopback_tls(tmp_path)
    service = StandIn()
    service.socket = context.wrap_socket(service.socket, server_side=True)
    asked = {"what": "stacks", "base_url": service.url.replace("http:", "https:")}
    with service:
        names = publish(service)
        assert "is not trusted" in str(*fetch_reports(DAY, DAY, folder, **asked).failures)
        monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
        assert fetch_reports(DAY, DAY, folder, **asked).fetched == names
