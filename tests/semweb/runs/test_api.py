import pytest


def test_a_run_from_request_to_result(stored_case, api_for, analyst, run_jobs):
    api, version = api_for(analyst), stored_case("short_of_capacity")
    asked = api.post(
        "/api/v1/runs/", {"day": version.day_id, "penalties": {"under_generation": 0.2487}}
    )
    assert asked.status_code == 202
    url = asked.json()["url"]
    assert api.get(f"{url}result/").status_code == 404
    run_jobs()
    assert api.get(asked.json()["status_url"]).json()["status"] == "done"
    run = api.get(url).json()
    assert run["input_hash"] == version.content_hash
    assert run["rules"]["penalties"]["under_generation"]["factor"] == 0.2487
    assert "15\xa0MWh of demand goes unmet" in run["finding"]
    prices = api.get(f"{url}result/").json()["raw_shadow_price"]
    assert prices == pytest.approx([402.18, 500.11], abs=0.01)


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({"penalties": {"shortage": 1}}, "No slack is called 'shortage'"),
        ({"penalties": {"energy_limit": 0}}, "energy_limit.factor"),
        ({"rules": {"price_cap": -500}}, "price_floor must be below price_cap"),
        ({"penalty": {"energy_limit": 1}}, "Unknown key 'penalty'"),
        ({"solver": "cplex"}, "not a valid choice"),
    ],
)
def test_bad_settings_are_named(stored_case, api_for, analyst, body, cause):
    body = body | {"version": stored_case("merit_order").pk}
    response = api_for(analyst).post("/api/v1/runs/", body)
    assert response.status_code == 400
    assert cause in str(response.json())


def test_comparison(solved_case, api_for, analyst):
    first, second = solved_case("costly_start"), solved_case("costly_start", under_generation=0.5)
    found = api_for(analyst).get(f"/api/v1/runs/compare/?run={first.pk}&run={second.pk}").json()
    assert found["settings_that_differ"] == {"Under-generation factor": ["73", "0.5"]}
    assert found["differences"][0]["smp"] == pytest.approx([0, -300], abs=0.01)
    # The peaker costs nothing to hold at 0 MW, so it may be on in period 1 as well.
    assert found["differences"][0]["commitment"][0]["periods_dropped"] in ([2], [1, 2])
