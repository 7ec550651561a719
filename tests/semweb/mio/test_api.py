import pytest

from semweb.mio.variants import EXTRAS

URL = "/api/v1/mio-comparisons/"


def test_a_comparison_is_queued_and_read(ramp, api_for, analyst, run_jobs):
    api = api_for(analyst)
    accepted = api.post(URL, {"day": ramp.day_id, "extras": ["ramp_12x"]})
    assert accepted.status_code == 202
    url = accepted.json()["url"]
    assert api.get(url).json()["finding"] is None
    run_jobs()
    assert [v["totals"]["compensation"] for v in api.get(url).json()["variants"]] == [20, 0, 0, 0]
    assert api.get(f"{url}variants/1/").json()["price"] == [50, 20]


@pytest.mark.parametrize(
    ("asked", "cause"),
    [
        ({"options": {"rule": "cheapest"}}, "rule"),
        ({"options": {"ramp": 12}}, "ramp"),
        ({"extras": list(EXTRAS)}, "at most 5"),
    ],
)
def test_bad_requests_name_their_cause(ramp, api_for, analyst, asked, cause):
    response = api_for(analyst).post(URL, {"version": ramp.pk, **asked})
    assert response.status_code == 400 and cause in response.json()["detail"]
