import json

import pytest

from semweb.cli import main
from semweb.days.models import DayVersion, StoredDay
from semweb.prices.models import Series
from tests.pricing.readers.test_reading import REPORT
from tests.scheduler.files.samples import folder
from tests.support import CASES

pytestmark = pytest.mark.django_db


def test_a_folder_of_json_days_loads_once(capsys):
    names = {path.stem for path in CASES.glob("*.json")} - {"expected"}
    for changed in True, False:
        assert main(["load", str(CASES), "--json"]) == 0
        printed = capsys.readouterr()
        assert {(o["title"], o["changed"]) for o in json.loads(printed.out)["loaded"]} == {
            (n, changed) for n in names
        }
        assert "expected.json: Not recognised" in printed.err


def test_files_are_recognised_by_content_not_name(tmp_path):
    (tmp_path / "March").mkdir()
    (tmp_path / "report.dat").write_text(REPORT)
    (tmp_path / "day.dat").write_bytes((CASES / "merit_order.json").read_bytes())
    folder(tmp_path / "March")
    assert main(["load", *map(str, tmp_path.iterdir())]) == 0
    assert {day.name for day in StoredDay.objects.all()} == {"March", "day.dat"}
    assert str(Series.objects.prices().get()) == "Imbalance price (5 min)"

    (offers := tmp_path / "offers.csv").write_text("unit,quantity_mw,price\nNA,100,9\n")
    assert main(["load", str(offers)]) == 2
    assert main(["load", str(offers), "--day", "March"]) == 0
    assert DayVersion.objects.get(number=2).inputs.offers[1].price == 9


def test_one_bad_file_stores_nothing(capsys):
    assert main(["load", str(CASES / "merit_order.json"), str(CASES / "expected.json")]) == 2
    assert "expected.json: This file was not recognised" in capsys.readouterr().err
    assert not StoredDay.objects.exists()
