import subprocess
import sys

import pytest

import pricing
from semweb.demo.stories import SEED, demo_day, fortnight, story_day

pytestmark = pytest.mark.slow

CLASSIC = pricing.SolveOptions(solver="lr-classic")


def kinds(run):
    return {event.kind for event in run.events}


def test_the_same_seed_gives_the_same_synthetic_fortnight():
    days = fortnight()
    assert len({demo.day.trading_day for demo in days}) == 14
    assert all(demo.day.day.synthetic for demo in days)
    assert demo_day(3).day == days[3].day != demo_day(3, seed=1).day


def test_the_generator_needs_no_django():
    code = "import sys, semweb.demo.stories; sys.exit('django' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], check=True)


def test_ordinary_days_have_ordinary_prices():
    for demo in fortnight():
        if demo.story is None:
            run = pricing.solve(demo.day, options=CLASSIC)
            assert run.events == (), demo.name
            assert 35 < sum(run.smp) / len(run.smp) < 60


@pytest.mark.parametrize(
    ("story", "event", "slack", "verdict"),
    [
        ("shortage", "price_cap", {"under_generation"}, "infeasible"),
        ("windy_night", "price_floor", {"over_generation"}, "infeasible"),
        ("capacity_cut", "slack", {"import_capacity"}, "infeasible"),
        ("uplift_spike", "high_price", set(), "none"),
        ("unreachable_target", "offer_data_alarm", set(), "none"),
    ],
)
def test_each_story_shows_its_event_and_gets_its_verdict(story, event, slack, verdict):
    found = pricing.investigate(story_day(story), options=CLASSIC)
    assert event in kinds(found.run)
    assert set(found.run.schedule.slack_totals) == slack
    assert found.verdict == verdict
    if story == "capacity_cut":
        assert found.unavoidable_mwh == pytest.approx((450 - 250) * 3)
    if story == "uplift_spike":
        assert max(found.run.shadow_price) < 500


@pytest.mark.parametrize(("factor", "slack"), [(38, "energy_limit"), (147, "under_generation")])
def test_in_the_dry_spell_the_energy_limit_factor_decides_what_gives_way(factor, slack):
    rules = pricing.Rules().with_factors({"energy_limit": factor})
    assert set(pricing.solve(story_day("dry_spell"), rules).schedule.slack_totals) == {slack}


def test_on_the_rugged_day_classic_lr_hits_the_cap_and_mip_has_no_event():
    found = pricing.investigate(story_day("rugged"), options=CLASSIC)
    assert "price_cap" in kinds(found.run)
    assert found.mip_run.events == ()
    assert found.verdict == "solver_artefact"
    assert found.disagreements


@pytest.mark.parametrize("seed", [SEED + 1, SEED + 2])
def test_the_rugged_day_does_not_depend_on_its_seed(seed):
    assert "price_cap" in kinds(pricing.solve(story_day("rugged", seed), options=CLASSIC))
