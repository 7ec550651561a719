from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pricing
from pricing.published.drivers import PARTS
from pricing.published.estimate import Curve
from tests.pricing.published import markets
from tests.pricing.published.markets import PEAK, TODAY, but, day_ahead, imbalance, series
from tests.support import reference_data


def at_peak(history):
    frame = pricing.price_accounts(history, TODAY, TODAY)
    return frame[frame["start_time"] == PEAK].iloc[0].dropna().to_dict()


def figures(row):
    return {name: round(row[name], 6) for name in ("usual", *PARTS, "unexplained") if name in row}


def test_a_curve_pools_what_would_fall():
    curve = Curve.fitted(np.array([3.0, 1, 2, 2, 4]), np.array([10.0, 5, 30, 20, 40]))
    assert curve.at(np.array([0, 1, 1.5, 2, 3, 9])).tolist() == [5, 5, 12.5, 20, 20, 40]


def test_load_and_wind_take_their_own_parts():
    # 400 MW less load is 8 off the price, and 500 MW less wind is 10 on.
    row = at_peak(day_ahead(peak=100, load=4600))
    assert figures(row) == {"usual": 80, "load": -8, "wind": 10, "unexplained": 18}
    assert (row["cause"], at_peak(day_ahead(peak=95))["cause"]) == ("unexplained", "wind")


def test_the_island_is_the_sum_of_its_jurisdictions_and_never_one_of_them():
    prices, load, _ = day_ahead()
    roi = series("Wind forecast ROI", lambda *at: markets.wind_mw(*at) - 100)
    assert "wind" not in at_peak([prices, load, roi])
    ni = series("Wind forecast NI", lambda *at: 100)
    assert at_peak([prices, load, roi, ni])["wind"] == pytest.approx(10)


def test_fourteen_days_are_needed():
    assert "usual" not in at_peak(day_ahead(days=13))
    assert at_peak(day_ahead(days=14))["expected"] == pytest.approx(90)
    short_forecasts = [day_ahead()[0], *day_ahead(days=13)[1:]]
    assert figures(at_peak(short_forecasts)) == {"usual": 80, "unexplained": 10}


def test_the_usual_price_keeps_to_the_clock_when_it_changes():
    for last in date(2024, 4, 2), date(2024, 10, 29):
        frame = pricing.price_accounts([series("Day-ahead price", lambda _, hour: hour, last=last)])
        known = frame.dropna(subset="usual")
        assert len(known) > 300 and (known["usual"] == known["price"]).all()


def test_imbalance_and_intraday_prices_start_from_the_day_ahead_price():
    history = imbalance(peak=150, qniv=10)
    history[2] = series("Day-ahead price", but(lambda *at: 80, 110))
    expected = {"usual": 80, "day_ahead": 30, "imbalance_volume": 20, "unexplained": 20}
    assert figures(at_peak(history)) == expected
    intraday = series("Intraday price", but(lambda *at: 70, 120))
    frame = pricing.price_accounts([intraday, history[2]], TODAY).set_index("start_time")
    row = frame[frame["series"] == "Intraday price"].loc[PEAK].dropna()
    assert figures(row) == {"usual": 70, "day_ahead": 40, "unexplained": 10}


def test_a_long_system_is_never_the_cause_of_a_high_price():
    """Here the price is 100 over the day-ahead price at any volume, so the fit says 100."""
    history = imbalance(peak=180, qniv=-10)
    history[0] = series("Imbalance price", but(lambda *at: 80, 180), minutes=30)
    history[2] = series("Day-ahead price", but(lambda *at: -20, 80))
    row = at_peak(history)
    assert figures(row) == {"usual": 80, "day_ahead": 0, "imbalance_volume": 100, "unexplained": 0}
    assert row["cause"] == "unexplained"


@settings(max_examples=25, deadline=None)
@given(
    seed=st.integers(0, 2**32 - 1),
    gaps=st.sampled_from([0, 0.1, 0.5]),
    last=st.sampled_from([TODAY, date(2024, 3, 31), date(2024, 10, 27)]),
    shift=st.floats(-1e4, 1e4),
)
def test_parts_add_up_and_a_days_own_prices_never_change_what_is_expected(seed, gaps, last, shift):
    random = np.random.default_rng(seed)

    def noise(name, scale, minutes=60):
        def value(*_):
            return None if random.random() < gaps else round(scale * random.standard_t(3))

        return series(name, value, 18, minutes, last=last)

    prices = [noise("Day-ahead price", 50), noise("Imbalance price", 200, 30)]
    prices.append(noise("Intraday price", 60, 30))
    context = [noise("Load forecast", 900, 30), noise("Wind forecast", 900), noise("QNIV", 9, 30)]
    frame = pricing.price_accounts(prices + context)
    known = frame.dropna(subset="usual")
    parts = known[list(PARTS)].sum(axis=1)
    assert np.allclose(known["usual"] + parts + known["unexplained"], known["price"], atol=1e-6)
    fitted = known["expected"].notna()
    assert np.allclose((known["usual"] + parts)[fitted], known["expected"][fitted], atol=1e-6)
    assert gaps or fitted.sum() > 500

    day = last - pd.Timedelta(days=2)
    for place, price in enumerate(prices):
        points = (
            point._replace(price=point.price * random.normal() + shift)
            if point.trading_day >= day
            else point
            for point in price.points
        )
        changed = [*prices[:place], replace(price, points=tuple(points)), *prices[place + 1 :]]
        before, after = (
            one[(one["series"] == price.name) & (one["trading_day"] == day)]
            for one in (frame, pricing.price_accounts(changed + context, day, day))
        )
        for column in "usual", "expected", *PARTS:
            np.testing.assert_array_equal(before[column], after[column])


def test_a_history_as_a_frame():
    frame = pricing.history_frame(imbalance(peak=150, qniv=10))
    assert frame.loc[PEAK].to_dict() == {"Imbalance price": 150, "Day-ahead price": 80, "QNIV": 10}
    assert len(frame) == 29 * 48 and frame["Day-ahead price"].count() == 29 * 24


def test_the_markets_first_eighteen_months():
    names = "exports/isem_day_ahead", "prices/isem_imbalance_2018_2019"
    names += "forecasts/DemandForecast", "forecasts/WindForecast"
    files = (reference_data(f"{name}.csv") for name in names)
    history = pricing.read_history(*files, options=pricing.HistoryOptions(context=True))
    frame = pricing.price_accounts(history).dropna(subset="expected").set_index("start_time")
    ahead, balancing = (frame[frame["series"] == name] for name in ("EURPrices", "ImbalancePrice"))

    def errors(rows):
        return [(rows["price"] - rows[guess]).abs().mean() for guess in ("expected", "usual")]

    # The file's clock changes leave room to count an hour or two differently.
    assert len(ahead) == pytest.approx(13_051, abs=2)
    assert errors(ahead) == pytest.approx([7.85, 10.97], abs=0.005)
    assert errors(balancing) == pytest.approx([29.7, 33.8], abs=0.2)
    spike, holiday = ahead.loc["2019-01-02 17:00"], ahead.loc["2018-12-27 17:00"]
    assert [spike["usual"], spike["expected"]] == pytest.approx([110.03, 288.38], abs=0.005)
    assert (spike["cause"], holiday["cause"]) == ("wind", "unexplained")
    assert holiday["expected"] == pytest.approx(126, abs=0.5)

    found = pricing.price_finding(history, "2019-01-24 13:00")
    assert found.headline.startswith("Almost all of this rise is unexplained. €3,774 is")
    assert "long" not in found.title and "day-ahead price for this time was €89.82" in str(found)
    assert "the wind forecast for Northern Ireland (29\xa0MW" in found.reasons[-1]
