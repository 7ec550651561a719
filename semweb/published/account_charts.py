"""A price's estimated account, drawn: the way from usual to actual, and the fit behind it."""

from datetime import UTC, datetime

import numpy as np

from pricing.published.estimate import WINDOW_DAYS
from pricing.wording import formats
from semweb.published.stored import Answer
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Panel, Series

_BARS = {
    "load": ("Load", palette.ORANGE),
    "wind": ("Wind", palette.GREEN),
    "day_ahead": ("Day-ahead", palette.ORANGE),
    "imbalance_volume": ("Volume", palette.GREEN),
}
_MOST_DOTS = 1500
_HEIGHT = 260


def waterfall(answer: Answer) -> Chart | None:
    if (account := answer.account) is None:
        return None

    level, bars = 0.0, []
    for name, amount, colour in (
        ("Usual", account.usual, palette.GREY),
        *((_BARS[part][0], amount, _BARS[part][1]) for part, amount in account.parts.items()),
        ("The rest" if answer.exact_lead else "Unexplained", account.unexplained, palette.PINK),
        ("Price", account.price, palette.BLUE),
    ):
        is_move = name not in ("Usual", "Price")
        shown = formats.signed(answer.amount(amount)) if is_move else answer.amount(amount)
        x, base = f"{name}\n{shown}", level * is_move
        bars.append(Series(name, [amount], colour, "bar", bases=[base], x=[x], notes=[name]))
        level += amount
    note = "The parts are estimates, and with the rest they add up to the price." * bool(
        account.parts
    )
    panel = Panel("", answer.unit, bars, height=_HEIGHT)
    return Chart("From the usual price to this one", Axis(kind="category"), [panel], note)


def fit_chart(answer: Answer) -> Chart | None:
    estimate, account = answer.estimate, answer.account
    if not (estimate and account and account.parts and (curve := estimate.day.curve)):
        return None
    estimator, day, row = estimate.estimator, estimate.day, estimate.row_in(estimate.estimator)
    x, y = estimator.points(day.used, day.window)
    known = np.flatnonzero(~np.isnan(x + y))
    # Of five-minute prices, an even sample and the extremes.
    ends = known[np.argsort(y[known])][[0, -1]]
    shown = np.union1d(known[:: -(-known.size // _MOST_DOTS)], ends)
    starts = estimator.starts[day.window][shown].tolist()
    times = [formats.moment(answer.local(datetime.fromtimestamp(at, UTC))) for at in starts]
    corners = np.flatnonzero(np.diff(curve.y, prepend=np.inf) + np.diff(curve.y, append=np.inf))
    own_x, own_y = estimator.points(day.used, slice(row, row + 1))
    series = [
        Series(
            f"The {WINDOW_DAYS} days before",
            *(y[shown].tolist(), palette.GREY, "dots"),
            width=1,
            x=x[shown].tolist(),
            notes=times,
        ),
        Series(
            "Fit", curve.y[corners].tolist(), palette.ORANGE, "line", x=curve.x[corners].tolist()
        ),
        Series("This period", own_y.tolist(), palette.BLUE, "dots", width=3, x=own_x.tolist()),
    ]
    what = "Price less the day-ahead price" if "day_ahead" in day.used else "Price"
    driver = estimate.driver_name
    axis = Axis(f"{driver} ({'MWh' if 'imbalance_volume' in day.used else 'MW'})")
    note = "Net demand is the load forecast less the wind forecast." * (driver == "Net demand")
    panel = Panel(
        "", answer.unit, series, height=_HEIGHT, scale="price" if answer.balancing else "linear"
    )
    return Chart(f"{what} against {driver.lower()}", axis, [panel], note)
