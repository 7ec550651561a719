"""Trace published uplift to its units. Target: the 120 days of 2011's MSQ in under 15 s.

As a control, each day is also given the schedule of a week before, or failing that of a week
after. Few of those should fit.
"""

import argparse
import time
from dataclasses import replace
from datetime import timedelta

import pricing
from benchmarks.harness.timing import semweb

WEEK = timedelta(days=7)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("prices", metavar="PRICES", help="such as sem_2011.csv")
    parser.add_argument("msq", metavar="MSQ", help="such as sem_2011_msq.csv")
    args = parser.parse_args()
    whole = semweb("attribute", args.prices, args.msq, "--json")
    days = whole.answer["days"]
    explained = sum(day["explained"] for day in days)
    print(f"{explained} of {len(days)} days explained, in {whole.seconds:.1f} s with reading")

    history = pricing.read_history(args.prices)
    schedules = {msq.trading_day: msq for msq in pricing.read_msq(args.msq)}
    others = [
        replace(other, trading_day=day)
        for day, own in schedules.items()
        if (other := schedules.get(day - WEEK) or schedules.get(day + WEEK))
        and other.periods == own.periods
    ]
    started = time.perf_counter()
    fitted = sum(day.explained for day in pricing.attribute(history, others))
    seconds = time.perf_counter() - started
    print(f"{fitted} of {len(others)} with another week's schedule, in {seconds:.1f} s")


if __name__ == "__main__":
    main()
