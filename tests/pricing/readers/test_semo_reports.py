import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pricing.readers.semo_reports import ACTIONS_REPORT, PRICE_REPORT, read_rows, report_name
from scheduler.errors import InputError
from tests.support import reference_data

REPORT = """<?xml version="1.0" encoding="UTF-8"?>
<OutboundData DatasetName="PUB_5MinImbalPrc" PublishTime="2026-04-23T11:37:40">
  <PUB_5MinImbalPrc StartTime="2026-04-23T11:15:00" ImbalancePrice="6.24" Note="Éire"/>
</OutboundData>"""


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
def test_a_report_saved_again_reads_the_same(encoding):
    content = ("\r\n" + REPORT).encode(encoding)
    (row,) = read_rows(content)
    assert report_name(content) == row.report == PRICE_REPORT
    assert (row.cells["ImbalancePrice"], row.cells["Note"]) == ("6.24", "Éire")
    assert row.publish_time == "2026-04-23T11:37:40"


def test_semos_own_report_has_22_rows():
    content = reference_data("imbalance/PUB_5MinImbalPrcSuppInfo.xml").read_bytes()
    assert report_name(content) == ACTIONS_REPORT
    assert [row.number for row in read_rows(content)] == list(range(1, 23))


def test_a_report_with_no_rows_is_still_a_report():
    assert list(read_rows(b'<OutboundData DatasetName="PUB_5MinImbalPrcSuppInfo"/>')) == []


def test_a_table_that_mentions_a_report_is_not_one():
    assert report_name(b"file\n<PUB_5MinImbalPrc/>") is None


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>', "document type"),
        ('<!DOCTYPE a [<!ENTITY b SYSTEM "other.txt">]><a>&b;</a>', "document type"),
        (REPORT[:-20], "cut short"),
        ("<a>" * 100_000, "nested"),
        ("<html></html>", "not a SEMO report"),
        ('<OutboundData DatasetName="PUB_DailyLoadFcst"/>', "PUB_DailyLoadFcst"),
    ],
    ids=range(6),
)
def test_other_xml_is_refused_with_its_cause(content, cause):
    with pytest.raises(InputError, match=f"report.xml: .*{cause}"):
        list(read_rows(content.encode(), "report.xml"))


@pytest.mark.parametrize(("limit", "size"), [("ROWS", 4), ("COLUMNS", 3), ("CELLS", 12)])
@pytest.mark.parametrize("fields", [' a="1" b="2" c="3">', "><a>1</a><b>2</b><c>3</c>"])
def test_a_report_is_read_up_to_each_limit_and_no_further(monkeypatch, limit, size, fields):
    rows = f"<{PRICE_REPORT}{fields}</{PRICE_REPORT}>" * 4
    content = f"<OutboundData>{rows}</OutboundData>".encode()
    monkeypatch.setenv(f"SEMWEB_MAX_{limit}", str(size))
    assert [row.cells for row in read_rows(content)] == [{"a": "1", "b": "2", "c": "3"}] * 4
    monkeypatch.setenv(f"SEMWEB_MAX_{limit}", str(size - 1))
    with pytest.raises(InputError, match=f"report.xml: Too many .*SEMWEB_MAX_{limit}"):
        list(read_rows(content, "report.xml"))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.integers(0, len(REPORT)), st.integers(0, 30), st.binary(max_size=20))
def test_a_mangled_report_gives_rows_or_a_named_error(at, cut, noise):
    content = REPORT.encode()[:at] + noise + REPORT.encode()[at + cut :]
    report_name(content)
    with contextlib.suppress(InputError):
        assert all(row.report == PRICE_REPORT for row in read_rows(content))
