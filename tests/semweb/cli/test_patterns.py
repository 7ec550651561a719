import json
import shutil

from semweb.cli import main
from tests.support import CASES


def prices(folder, name, day):
    (folder / name).write_text(f"Time,SMP\n2012-01-0{day} 17:00,600\n2012-01-0{day} 17:30,60\n")


def test_a_pattern_or_a_folder_stands_for_its_files(tmp_path, capsys):
    prices(tmp_path, "prices [1].csv", 1)
    prices(tmp_path, "prices [2].csv", 2)
    for word, days in ("*.csv", 2), ("prices [2].*", 1), ("", 2):
        assert main(["events", str(tmp_path / word), "--json"]) == 0
        assert len(json.loads(capsys.readouterr().out)["events"]) == days


def test_a_pattern_must_match_and_for_one_day_only_once(tmp_path, capsys):
    pattern = str(tmp_path / "*.json")
    assert main(["solve", pattern]) == 2
    assert "No file matches" in capsys.readouterr().err
    shutil.copy(CASES / "merit_order.json", tmp_path)
    assert main(["solve", pattern]) == 0
    shutil.copy(CASES / "costly_start.json", tmp_path)
    assert main(["solve", pattern]) == 2
    assert "matches 2 files" in capsys.readouterr().err
