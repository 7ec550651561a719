import io
import json
import zipfile

import pytest

import pricing
from pricing.investigations.evidence_zip import Evidence, evidence_zip
from semweb.cli import main
from tests.support import CASES


@pytest.fixture(scope="module")
def evidence():
    day, options = pricing.read_day(CASES / "missed_start.json"), {"solver": "published"}
    options = pricing.SolveOptions(**options)
    found = pricing.investigate(day, options=options)
    return Evidence(
        day=day, rules=pricing.Rules(), run_options=options, options=options, investigation=found
    )


def differences(evidence, tmp_path, edit):
    """Replay evidence that was edited before it was packed, so that its checksums hold."""
    content = evidence.model_dump(mode="json")
    edit(content)
    (tmp_path / "e.zip").write_bytes(evidence_zip(Evidence.model_validate(content)))
    checks = pricing.replay(tmp_path / "e.zip").checks
    return {(c.kind, c.subject): " ".join(c.differences) for c in checks if c.differences}


def unpacked(evidence, folder):
    zipfile.ZipFile(io.BytesIO(evidence_zip(evidence))).extractall(folder / "evidence")
    return folder / "evidence"


def test_untouched_evidence_replays_the_same(evidence, tmp_path):
    assert differences(evidence, tmp_path, lambda content: None) == {}


def test_a_schedule_that_breaks_a_rule_fails_its_audit(evidence, tmp_path):
    def edit(content):
        content["investigation"]["run"]["schedule"]["msq_mw"]["A"][1] = 110

    assert ("audit", "run") in differences(evidence, tmp_path, edit)


def test_a_schedule_of_other_units_fails_its_audit(evidence, tmp_path):
    def edit(content):
        del content["investigation"]["run"]["schedule"]["msq_mw"]["A"]

    assert ("audit", "run") in differences(evidence, tmp_path, edit)


def test_another_price_is_found_with_its_period(evidence, tmp_path):
    def edit(content):
        content["investigation"]["run"]["smp"][1] = 900

    found = differences(evidence, tmp_path, edit)
    assert "period 2: it was 900.00 and is now 1,000.00" in found["solve", "run"]


def test_another_verdict_is_found(evidence, tmp_path):
    found = differences(evidence, tmp_path, lambda c: c["investigation"].update(verdict="economic"))
    assert found == {
        ("verdict", "findings"): "The verdict was economic and is now solver_artefact."
    }


def test_the_command_names_an_altered_file_and_ends_with_status_1(evidence, tmp_path, capsys):
    folder = unpacked(evidence, tmp_path)
    with (folder / "rules.json").open("a") as file:
        file.write("\n")
    assert main(["replay", str(folder), "--json"]) == 1
    answer = json.loads(capsys.readouterr().out)
    assert (answer["same"], answer["verdict"]) == (False, "solver_artefact")
    assert "rules.json" in answer["checks"][0]["differences"][0]


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("manifest.json", '{"format_version": 2}', "A later semweb may read it."),
        ("investigation.json", '{"run": ', "not valid JSON"),
        ("investigation.json", "{}", "investigation.run"),
        ("rules.json", "[]", "one JSON object"),
    ],
)
def test_damaged_evidence_is_bad_input(evidence, tmp_path, capsys, name, text, message):
    folder = unpacked(evidence, tmp_path)
    (folder / name).write_text(text)
    assert main(["replay", str(folder)]) == 2
    assert message in capsys.readouterr().err


def test_a_file_that_is_no_evidence_is_bad_input(capsys):
    assert main(["replay", str(CASES / "merit_order.json")]) == 2
    assert "it has no manifest.json" in capsys.readouterr().err
