"""From what clocks showed to instants. Times are whole seconds since 1970, in arrays."""

from collections import Counter, defaultdict
from collections.abc import Callable, Hashable
from datetime import date, datetime, timedelta, tzinfo
from math import gcd
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Seconds = NDArray[np.int64]
Mask = NDArray[np.bool_]

HOUR, DAY = 3600, 86_400
UNSAID = -(2**40)  # In place of a time, an offset or a flag that a row does not give.
USUAL_LENGTHS = (300, 600, 900, 1800, 3600)
_EPOCH = datetime(1970, 1, 1)
_EPOCH_DAY = _EPOCH.toordinal()


class Placed(NamedTuple):
    start: Seconds
    offset: Seconds
    skipped: Mask  # The clocks never showed this time.
    lone: Mask  # They showed it twice, and it has one row.


def face(moment: datetime) -> int:
    """What its clock shows, whatever its zone."""
    days = moment.toordinal() - _EPOCH_DAY
    return days * DAY + moment.hour * HOUR + moment.minute * 60 + moment.second


def as_datetime(seconds: int | np.int64) -> datetime:
    return _EPOCH + timedelta(seconds=int(seconds))


def as_date(seconds: int | np.int64) -> date:
    return as_datetime(seconds).date()


def offsets(faces: Seconds, zone: tzinfo) -> tuple[Seconds, Seconds]:
    """The zone's offset the first and the second time that its clocks showed each face.

    They differ only around a clock change: the first is the smaller where the face was skipped.
    """

    def offset(seconds: int, fold: int = 0) -> int:
        found = zone.utcoffset(as_datetime(seconds).replace(fold=fold))
        return int(found.total_seconds()) if found else 0

    days, day_of = np.unique(faces // DAY, return_inverse=True)
    before = np.array([offset(day * DAY - HOUR) for day in days.tolist()], np.int64)
    after = np.array([offset(day * DAY + DAY + HOUR) for day in days.tolist()], np.int64)
    first, second = before[day_of], before[day_of]
    for row in np.flatnonzero((before != after)[day_of]).tolist():
        first[row], second[row] = offset(faces[row]), offset(faces[row], 1)
    return first, second


def offsets_at(instants: Seconds, zone: tzinfo) -> Seconds:
    """The zone's offset at each instant."""

    def offset(seconds: int) -> int:
        return face(datetime.fromtimestamp(seconds, zone)) - seconds

    days, day_of = np.unique(instants // DAY, return_inverse=True)
    before = np.array([offset(day * DAY) for day in days.tolist()], np.int64)
    after = np.array([offset(day * DAY + DAY) for day in days.tolist()], np.int64)
    found: Seconds = before[day_of]
    for row in np.flatnonzero((before != after)[day_of]).tolist():
        found[row] = offset(int(instants[row]))
    return found


def is_newest_first(faces: Seconds) -> bool:
    return bool(np.sign(np.diff(faces)).sum() < 0)


def place(
    faces: Seconds,
    both_offsets: tuple[Seconds, Seconds],
    flags: Seconds,
    content: Callable[[int], Hashable],
) -> Placed:
    """Each row's instant. A repeated hour is told apart by its flags, or else by its order.

    `flags` is 1 for the second time round. Rows with equal `content` may be copies of one row.
    """
    first, second = both_offsets
    offset, lone = first.copy(), np.zeros(len(faces), bool)
    twice = np.flatnonzero(first > second).tolist()
    by_day: dict[int, list[int]] = defaultdict(list)
    for row in twice[::-1] if twice and is_newest_first(faces) else twice:
        by_day[int(faces[row]) // DAY].append(row)
    for rows in by_day.values():
        by_face: dict[int, list[int]] = defaultdict(list)
        for row in rows:
            by_face[int(faces[row])].append(row)
        if (flags[rows] == 1).any():
            later = [row for row in rows if flags[row] == 1]
        else:
            copies = _copies_nearby(faces, first == second, faces[rows[0]])
            later = []
            for at, same in by_face.items():
                versions = list(dict.fromkeys(map(content, same)))
                if len(versions) > 1:
                    later += [row for row in same if versions.index(content(row)) % 2]
                elif len(same) >= 2 * copies:
                    later += same[1::2]
                elif (faces[rows[: rows.index(same[0])]] > at).any():
                    later += same  # The clock has gone back since an earlier row.
                else:
                    lone[same] = True
        offset[later] = second[later]
    return Placed(faces - offset, offset, first < second, lone)


def _copies_nearby(faces: Seconds, plain: Mask, near: np.int64) -> int:
    """How many rows each ordinary time has in the hours around."""
    counts = Counter(faces[plain & (abs(faces - near) <= 3 * HOUR)].tolist())
    return min(counts.values(), default=1)


def period_lengths(starts: Seconds) -> Seconds:
    """How long each period is, from the steps between starts. It may change, as from 60 to 15."""
    times, time_of = np.unique(starts, return_inverse=True)
    steps = np.diff(times)
    firsts = np.flatnonzero(np.diff(steps, prepend=0))
    counts = np.diff(firsts, append=len(steps))
    at_an_end = (firsts == 0) | (firsts + counts == len(steps))
    # A few rows missing from a long series make a short run, and change nothing.
    steady = np.isin(steps[firsts], USUAL_LENGTHS) & (counts >= np.where(at_an_end, 3, 12))
    firsts = firsts[steady]
    if len(found := np.unique(steps[firsts])) < 2:
        return np.full(len(starts), _usual_length(times, steps), np.int64)
    run_of = np.maximum(np.searchsorted(firsts, np.arange(len(times)), "right") - 1, 0)
    lengths, to_next = steps[firsts][run_of], np.append(steps, steps[-1])
    # A row that a longer period could not hold, or could not start at, has a shorter one.
    misfit = (to_next < lengths) | (times % lengths != times[firsts][run_of] % lengths)
    return np.where(misfit, found[0], lengths)[time_of]


def _usual_length(times: Seconds, steps: Seconds) -> int:
    """The usual step, or where times are scattered, the longest up to half an hour that fits."""
    values, counts = np.unique(steps, return_counts=True)
    usual = int(values[counts.argmax()]) if len(steps) else 0
    if usual in USUAL_LENGTHS and (len(times) > 12 or not (times % usual).any()):
        return usual
    return 60 * gcd(30, *(values // 60).tolist())
