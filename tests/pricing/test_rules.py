import json

import pytest

from pricing.rules import Rules, read_rules
from pricing.rules.parameters import differences, parameters
from scheduler.errors import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding):
    path = tmp_path / "rules.json"
    text = json.dumps({"Price Cap": 3000, "penalties": {"energy_limit": 147}}, indent=1)
    path.write_bytes(text.replace("\n", "\r\n").encode(encoding))
    changed = {d.parameter.path: d.after for d in differences(Rules(), read_rules(path))}
    assert changed == {"price_cap": 3000, "penalties.energy_limit.factor": 147}


@pytest.mark.parametrize(
    ("given", "factor", "enabled"),
    [
        (147, 147, True),
        ("147", 147, True),
        (1, 1, True),
        ("off", 38, False),
        (" OFF", 38, False),
        (False, 38, False),
        (True, 38, True),
        ({"enabled": False}, 38, False),
        ({"steps": [{"quantity": 5, "price": 900}]}, 38, True),
    ],
)
def test_a_slack_takes_a_factor_a_switch_or_some_fields(given, factor, enabled):
    penalty = Rules().changed({"penalties": {"energy_limit": given}}).penalties.energy_limit
    assert (penalty.factor, penalty.enabled) == (factor, enabled)


def test_every_problem_is_named_at_once(tmp_path):
    path = tmp_path / "rules.json"
    wrong = {"price_cpa": 1, "energy_limit": 5, "uplift_beta": True, "uplift_alpha": 7}
    path.write_text(json.dumps(wrong | {"penalties": {"over_generation": "of"}}))
    with pytest.raises(InputError) as raised:
        read_rules(path)
    for part in (
        "Did you mean 'price_cap'?",
        'inside "penalties"',
        "uplift_beta: This is not a yes-or-no",
        "uplift_alpha: Input should be less",
        "penalties.over_generation.factor",
    ):
        assert part in str(raised.value)
    assert {problem.file for problem in raised.value.problems} == {str(path)}


@pytest.mark.parametrize(
    ("content", "message"),
    [(b"[1]", "one object"), (b"{", "Not valid JSON"), (b'{"high_price": NaN}', "finite")],
)
def test_other_content_is_refused(tmp_path, content, message):
    (tmp_path / "rules.json").write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_rules(tmp_path / "rules.json")


def test_the_flat_list_carries_every_parameter():
    rules = Rules().changed({"penalties.import_capacity": "off", "imbalance.qpar_mwh": 1})
    flat = {parameter.path: parameter.value_in(rules) for parameter in parameters()}
    assert Rules().changed(flat) == rules != Rules()


def test_only_scheduling_parameters_can_alter_a_schedule():
    assert Rules(uplift_alpha=0.1, price_cap=2000).schedules_like(Rules())
    assert not Rules(tie_breaking_adder=0).schedules_like(Rules())
    assert not Rules().with_factors({"energy_limit": 147}).schedules_like(Rules())


def test_a_choice_is_read_in_any_case():
    assert Rules().changed({"policy_first_solver": " LR "}).policy_first_solver == "lr"
