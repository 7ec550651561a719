"""A range of trading days, with its name and the ranges that it is compared with."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Self

from pricing.wording.formats import calendar_date
from scheduler.errors import InputError

_DAY = timedelta(days=1)
_NAMED = re.compile(r"(\d{4})(?:-(?:Q([1-4])|(0?[1-9]|1[0-2])))?", re.IGNORECASE)


def _months_on(day: date, months: int) -> date:
    year, month = divmod(day.year * 12 + day.month - 1 + months, 12)
    return date(year, month + 1, min(day.day, monthrange(year, month + 1)[1]))


@dataclass(frozen=True)
class DateRange:
    """Both ends are in it."""

    first: date
    last: date

    def __post_init__(self) -> None:
        if self.first > self.last:
            raise InputError("The first day must not come after the last.")

    @classmethod
    def checked(cls, first: date, last: date) -> Self:
        """Of dates that a user gave."""
        if not 1900 <= first.year <= 2200 or not 1900 <= last.year <= 2200:
            raise InputError("Give dates between the years 1900 and 2200.")
        return cls(first, last)

    @classmethod
    def of_months(cls, first: date, months: int) -> Self:
        return cls(first, _months_on(first, months) - _DAY)

    @classmethod
    def named(cls, text: str) -> Self:
        """A year, quarter or month: 2011, 2011-Q2 or 2011-04."""
        if not (match := _NAMED.fullmatch(text.strip())) or not 1900 <= int(match[1]) <= 2200:
            raise InputError("Name a year, a quarter or a month, as in 2011, 2011-Q2 or 2011-04.")
        year, quarter, month = (int(part or 0) for part in match.groups())
        first = date(year, month or max(3 * quarter - 2, 1), 1)
        return cls.of_months(first, 1 if month else 3 if quarter else 12)

    @property
    def days(self) -> int:
        return (self.last - self.first).days + 1

    @property
    def months(self) -> int:
        """0 unless it is made of whole months."""
        end = self.last + _DAY
        is_whole = self.first.day == end.day == 1
        return is_whole * (12 * (end.year - self.first.year) + end.month - self.first.month)

    @property
    def before(self) -> "DateRange":
        """As many months, or else as many days."""
        if self.months:
            return DateRange.of_months(_months_on(self.first, -self.months), self.months)
        return DateRange(self.first - self.days * _DAY, self.first - _DAY)

    @property
    def year_before(self) -> "DateRange":
        if self.months:
            return DateRange.of_months(_months_on(self.first, -12), self.months)
        return DateRange(_months_on(self.first, -12), _months_on(self.last, -12))

    @property
    def earlier(self) -> list["DateRange"]:
        """A year before and the period before. For a year, they are the same."""
        return list(dict.fromkeys([self.year_before, self.before]))

    def __contains__(self, day: date) -> bool:
        return self.first <= day <= self.last

    def __str__(self) -> str:
        first, last, months = self.first, self.last, self.months
        if not months:
            return " to ".join(dict.fromkeys(map(calendar_date, (first, last))))
        if months == 1:
            return f"{first:%B %Y}"
        if months == 3 and first.month % 3 == 1:
            return f"Q{first.month // 3 + 1} {first.year}"
        if months == 12 and first.month == 1:
            return str(first.year)
        start = f"{first:%B}" if first.year == last.year else f"{first:%B %Y}"
        return f"{start} {'and' if months == 2 else 'to'} {last:%B %Y}"
