import hashlib
from datetime import date

import pytest

from scheduler.tables import Source
from semweb.days.models import DayVersion
from semweb.prices.models import Series
from semweb.records.sources import sources_of
from semweb.uploads.items import Answers
from semweb.uploads.loading import read_files, store_all
from tests.support import CASES

pytestmark = pytest.mark.django_db


def load(**files):
    sources = [Source(name.replace("_", "."), data) for name, data in files.items()]
    store_all(read_files(sources, Answers()), None)


def prices_csv(day, *prices):
    rows = (f"{day} {6 + at // 2:02}:{at % 2 * 30:02},{price}" for at, price in enumerate(prices))
    return "\n".join(["time,SMP", *rows]).encode()


def test_stored_data_names_the_files_that_gave_it_and_no_others():
    day = (CASES / "short_of_capacity.json").read_bytes()
    march, april = prices_csv("2015-03-02", 40, 900, 50), prices_csv("2015-04-02", 41, 42, 43)
    load(day_json=day, march_csv=march)
    load(**{"/srv/files/april_csv": april})
    load(april_csv=april)

    def files(*subjects):
        return [(file.name, file.sha256) for file in sources_of(subjects)]

    series = Series.objects.get()
    assert files((DayVersion.objects.get(), None)) == [
        ("day.json", hashlib.sha256(day).hexdigest())
    ]
    assert files((series, date(2015, 4, 2))) == [("april.csv", hashlib.sha256(april).hexdigest())]
    assert [name for name, _ in files((series, None))] == ["march.csv", "april.csv"]
