import io
import json
import zipfile
from pathlib import Path

import pytest

import pricing
from pricing.evidence.archive import Evidence, WhatIf, evidence_zip, read_evidence
from semweb.cli import main
from tests.support import CASES

# Written by release 1.0.0 from the days of the same names in tests/corrected_cases.
RELEASED = Path(__file__).parent / "evidence-1.0.0"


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


@pytest.mark.parametrize(
    ("name", "reason"),
    [
        ("tight_beside_surplus", "SMP in period 1 was 1,000.00 and is now 50.00"),
        ("uplift_at_floor", "A period at the floor now carries uplift."),
        ("uplift_past_cap", "The cap cuts off 2,200.00 of uplift."),
        ("tie_at_floor", "Period 1 now has a price_floor event."),
        ("economic_behind_infeasible", "avoidable_verdict is economic."),
    ],
)
def test_evidence_of_1_0_0_holds_and_each_corrected_rule_is_explained(name, reason, capsys):
    assert main(["replay", str(RELEASED / f"{name}.zip")]) == 0
    said = capsys.readouterr().out
    assert reason in said
    assert "The evidence holds" in said


@pytest.mark.parametrize("series", ["smp", "uplift"])
def test_a_corrected_rule_excuses_no_altered_price(series, tmp_path):
    def edit(content):
        content["investigation"]["run"][series][0] += 1

    released = read_evidence(RELEASED / "uplift_at_floor.zip").evidence
    assert ("audit", "run") in differences(released, tmp_path, edit)


def test_a_corrected_rule_excuses_no_shadow_price_that_it_cannot_reach(tmp_path):
    def edit(content):
        run = content["investigation"]["run"]
        run["schedule"]["raw_shadow_price"][1] = run["shadow_price"][1] = run["smp"][1] = 70

    released = read_evidence(RELEASED / "tight_beside_surplus.zip").evidence
    assert "period 2: it was 70.00" in differences(released, tmp_path, edit)["solve", "run"]


def test_what_ifs_are_audited_and_solved_again(evidence, tmp_path):
    day = pricing.apply_changes(evidence.day, [{"kind": "demand", "add_mw": -20}])
    what_if = WhatIf(
        title="Less",
        day=day,
        options=evidence.options,
        run=pricing.solve(day, None, evidence.options),
    )
    whole = evidence.model_copy(update={"what_ifs": (what_if,)})
    assert differences(whole, tmp_path, lambda content: None) == {}

    def edit(content):
        content["what_ifs"][0]["run"]["smp"][0] = 900

    assert {*differences(whole, tmp_path, edit)} == {
        ("audit", "what-if: Less"),
        ("solve", "what-if: Less"),
    }
