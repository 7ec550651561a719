"""Published series, and their values by trading day."""

from datetime import date, datetime, timedelta
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np
from django.db import models
from django.urls import reverse

from pricing.events.kinds import Bounds
from pricing.markets import PriceMarket, irish_market, market_abroad
from pricing.published.points import READING, Records
from pricing.published.roles import PRICE_ROLES, ROLE_CHOICES, label_of, rank_of
from pricing.published.series import PricePoint
from pricing.wording import formats
from scheduler.day.clock import EURO, IRISH_TIME
from semweb.ui.shown import ShownFacts

FORMAT_VERSION = 1
OURS = "ours:"  # Starts the key of a series that we work out. No file's column can have such a key.
# One price of a day. Packed, because the browser reads years of them for each page.
POINT = np.dtype([("second", "<i4"), ("price", "<f8"), ("never_occurred", "?"), ("conflict", "?")])


def between(first: date | None, last: date | None, field: str = "trading_day") -> models.Q:
    """Either end may be open."""
    bounds = {f"{field}__gte": first, f"{field}__lte": last}
    return models.Q(**{lookup: day for lookup, day in bounds.items() if day})


@lru_cache(maxsize=1000)
def _market(
    name: str,
    role: str,
    area: str,
    currency: str,
    zone: str,
    cap: float | None,
    floor: float | None,
) -> PriceMarket:
    own = market_abroad(area, currency, ZoneInfo(zone)) if area else irish_market(name, role)
    return own.held_to(cap, floor)


def bounds_on(
    market: PriceMarket,
    day: date,
    high_price: float,
    usual_low: float | None,
    usual_high: float | None,
) -> Bounds:
    cap, floor, _ = market.limits_on(day)
    if usual_low is None or usual_high is None:
        return Bounds(cap, floor, high_price)
    return Bounds(cap, floor, high_price, usual_low, usual_high)


class SeriesQuerySet(models.QuerySet["Series"]):
    def prices(self) -> "SeriesQuerySet":
        """Those that make events."""
        return self.filter(role__in=list(PRICE_ROLES))


class Series(models.Model):
    """A published price, or context such as load. Change it only through `prices.store`."""

    name = models.CharField(max_length=250)
    key = models.CharField(max_length=250, help_text="The name without case and punctuation.")
    period_minutes = models.PositiveSmallIntegerField()
    run_type = models.CharField(max_length=3, blank=True)
    synthetic = models.BooleanField(default=False)
    role = models.CharField(max_length=20, choices=ROLE_CHOICES, default="price")
    detail = models.CharField(
        max_length=250, blank=True, help_text="What tells it from others of its role."
    )
    # An Irish series has no area, and takes the rest from its market.
    area = models.CharField(max_length=40, blank=True, help_text="Of another country's prices.")
    currency = models.CharField(max_length=3, default=EURO)
    timezone = models.CharField(max_length=64, default=IRISH_TIME.key)
    price_cap = models.FloatField(null=True, blank=True, help_text="If a user gave one.")
    price_floor = models.FloatField(null=True, blank=True, help_text="If a user gave one.")

    objects = SeriesQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "series"
        constraints = [
            models.UniqueConstraint(
                fields=["key", "run_type", "detail", "area", "period_minutes", "synthetic"],
                name="one_series",
            )
        ]

    def __str__(self) -> str:
        notes = [] if self.period_minutes == 30 else [f"{self.period_minutes} min"]
        notes += ["synthetic"] if self.synthetic else []
        if notes and self.label.endswith(f"({self.detail})"):
            return f"{self.label[:-1]}, {', '.join(notes)})"
        return f"{self.label} ({', '.join(notes)})" if notes else self.label

    def get_absolute_url(self) -> str:
        if not self.makes_events:
            return reverse("events:series")
        return f"{reverse('events:list')}?series={self.pk}"

    def shown_facts(self) -> ShownFacts:
        limits = [self.price_floor, self.price_cap]
        return {
            "Role": self.get_role_display(),
            "Floor and cap": (" and ".join(map(formats.number, limits)), limits),
            "Days stored": formats.number(getattr(self, "trading_days", None) or self.days.count()),
        }

    @property
    def label(self) -> str:
        """Its name in the market's words."""
        if self.is_ours:
            return self.name
        return label_of(self.name, self.role, self.run_type, self.detail)

    def market_on(self, name: str) -> PriceMarket:
        """Its market on a day of `sem`, of `isem` or, for another country's, of `local`."""
        return _market(
            name,
            self.role,
            self.area,
            self.currency,
            self.timezone,
            self.price_cap,
            self.price_floor,
        )

    @property
    def market_title(self) -> str:
        """Empty for context, and for a price whose role does not say which market it is of."""
        if self.area or (self.makes_events and self.role != "price"):
            return self.market_on("sem" if self.role in ("smp", "shadow_price") else "isem").title
        return ""

    @property
    def clock(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @property
    def makes_events(self) -> bool:
        return self.role in PRICE_ROLES

    @property
    def rank(self) -> tuple[int, ...]:
        """Sorts the main price first, and context last."""
        return *rank_of(self.role, self.run_type), self.is_ours, self.pk

    @property
    def is_ours(self) -> bool:
        """Worked out here, and not published."""
        return self.key.startswith(OURS)


class PriceDay(models.Model):
    """A series' prices on one trading day."""

    series = models.ForeignKey(Series, models.CASCADE, related_name="days")
    trading_day = models.DateField(db_index=True)
    market = models.CharField(max_length=8)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    packed = models.BinaryField(help_text="POINT records, timed from the start of the trading day.")
    count = models.PositiveIntegerField()
    conflicts = models.PositiveIntegerField(help_text="Times with more than one price.")
    source = models.TextField(blank=True, help_text="The files that last changed it.")
    backups = models.JSONField(default=list, help_text="The seconds that took the back-up price.")
    # By the days before. Kept here, so that a page of one day need not read those.
    usual_low = models.FloatField(null=True)
    usual_high = models.FloatField(null=True)

    class Meta:
        ordering = ["trading_day", "series_id"]
        constraints = [
            models.UniqueConstraint(
                fields=["series", "trading_day", "market"], name="one_price_day"
            )
        ]

    def __str__(self) -> str:
        return f"{self.series} on {self.trading_day}"

    @property
    def price_market(self) -> PriceMarket:
        return self.series.market_on(self.market)

    def bounds(self, high_price: float) -> Bounds:
        return bounds_on(
            self.price_market, self.trading_day, high_price, self.usual_low, self.usual_high
        )

    @property
    def start(self) -> datetime:
        return self.price_market.day_start(self.trading_day)

    @property
    def readings(self) -> Records:
        """As READING records."""
        points = np.frombuffer(self.packed, POINT)
        records = np.zeros(len(points), READING)
        records["start"] = points["second"] + np.int64(self.start.timestamp())
        records["value"], records["backup"] = (
            points["price"],
            np.isin(points["second"], self.backups),
        )
        records["never_occurred"], records["conflict"] = (
            points["never_occurred"],
            points["conflict"],
        )
        return records

    @property
    def points(self) -> list[PricePoint]:
        start, market = self.start, self.price_market
        return [
            PricePoint(
                start + timedelta(seconds=second),
                self.trading_day,
                market,
                price,
                never_occurred,
                conflict,
                second in self.backups,
            )
            for second, price, never_occurred, conflict in np.frombuffer(
                self.packed, POINT
            ).tolist()
        ]
