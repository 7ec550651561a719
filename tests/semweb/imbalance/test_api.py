def test_a_day_a_period_and_a_what_if(evening, api_for, analyst):
    api, url = api_for(analyst), f"/api/v1/imbalance-days/{evening.pk}/"
    assert api.get("/api/v1/imbalance-days/?having=spike").json()["count"] == 1
    assert api.get("/api/v1/imbalance-days/?having=differing").json()["count"] == 0
    periods = api.get(f"{url}prices/").json()["periods"]
    assert [(p["number"], p["price"], p["event"]) for p in periods[1:3]] == [
        (218, 70, None),
        (219, 900, "high_price"),
    ]
    dearest = api.get(f"{url}periods/217/").json()["actions"][-1]
    asked = {"flip_so_flag": [dearest["id"]], "rules": {"qpar_mwh": 1}}
    both = api.post(f"{url}periods/217/what-if/", asked).json()
    assert (both["as_it_was"]["price"], both["changed"]["price"]) == (71, 300)


def test_a_what_if_cannot_reach_into_another_period(evening, api_for, analyst):
    url = f"/api/v1/imbalance-days/{evening.pk}/periods/217/what-if/"
    assert "no action 4" in api_for(analyst).post(url, {"remove": [4]}).json()["detail"]
