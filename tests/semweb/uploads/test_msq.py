import pytest

from scheduler.tables import Source
from semweb.prices.models import MsqDay, Series
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.scheduler.files.samples import workbook

pytestmark = pytest.mark.django_db


def load(name, content):
    reading = read_files([Source(name, content)], Answers())
    return {outcome.title: outcome.message for outcome in store_all(reading, None)}


def test_a_later_file_adds_to_a_day_and_says_what_it_replaces():
    first = b"Trade Date,Period,Unit,MSQ\n2011-01-16,1,A,10\n2011-01-16,2,A,20\n"
    assert load("a.csv", first) == {"Published MSQ": "New days: 1."}
    assert load("a.csv", first) == {"Published MSQ": "All were stored before."}
    later = b"Trade Date,Period,Unit,MSQ\n2011-01-16,2,A,25\n2011-01-16,2,B,5\n"
    assert load("b.csv", later)["Published MSQ"].endswith("replaces: 1.")
    stored = MsqDay.objects.get().unpacked().msq_mw
    assert (stored["A"][:2].tolist(), stored["B"][1]) == ([10, 25], 5)
    assert not Series.objects.exists()


def test_a_day_keeps_its_own_published_table():
    published = [["Trade Date", "unit", "period", "msq_mw"], ["2015-03-14", "Coal", 1, 10]]
    reading = read_files([Source("day.xlsx", workbook(published=published))], Answers())
    assert "msq" not in [item.kind for item in reading.items]
