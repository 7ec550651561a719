"""Five-minute days of a few units. A ramp of 2 MW a minute is 10 MW an interval."""

from pricing import MioRules, Rules, run_mio
from tests.days import make_day, running

SLOW = {"ramp_up_mw_per_min": 2, "ramp_down_mw_per_min": 2}
CHEAP, PEAKER = running("A", 100, 20, 90), running("C", 100, 200, 0)


def five_minute_day(demand, *units, **tables):
    return make_day(demand, *units, day={"period_minutes": 5}, **tables)


def early_ramp(demand=(90, 118)):
    """The working group's problem in small: B must start to climb before it is needed."""
    return five_minute_day(demand, CHEAP, running("B", 100, 50, 0, **SLOW), PEAKER)


def mio(day, schedule=None, **options):
    return run_mio(day, Rules(mio=MioRules(**options)), schedule)


def relaxed(result):
    return [(r.interval, r.source, r.constraint, r.amount_mw) for r in result.relaxed]


def limits(unit, *periods, **values):
    return [{"unit": unit, "period": period, **values} for period in periods]


def region(unit, from_mw, to_mw):
    return [{"unit": unit, "from_mw": from_mw, "to_mw": to_mw}]
