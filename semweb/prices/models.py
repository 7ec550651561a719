import json
import zlib
from datetime import date, datetime, timedelta
from functools import cached_property, lru_cache
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from django.conf import settings
from django.db import models
from django.urls import reverse

from pricing.events.kinds import Bounds
from pricing.imbalance.stacks import PERIOD
from pricing.markets import IMBALANCE, MARKETS, PriceMarket, irish_market, market_abroad
from pricing.published.auctions.day import AUCTIONS, auction_market, auction_title
from pricing.published.msq import PublishedMsq
from pricing.published.points import READING, Records
from pricing.published.roles import PRICE_ROLES, ROLE_CHOICES, RUN_TYPES, label_of, rank_of
from pricing.published.series import PricePoint
from pricing.wording import formats
from scheduler.day.clock import EURO, IRISH_TIME
from semweb.records.models import WriteOnce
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


class MsqDay(models.Model):
    """Every unit's published MSQ on one trading day. Change it only through `prices.msq_store`."""

    trading_day = models.DateField(db_index=True)
    market = models.CharField(max_length=8)
    run_type = models.CharField(max_length=3, blank=True)
    synthetic = models.BooleanField(default=False)
    period_minutes = models.PositiveSmallIntegerField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    units = models.JSONField()
    packed = models.BinaryField(help_text="MW as 8-byte floats, a row per unit, deflated.")
    digest = models.CharField(max_length=64, help_text="Of the units and their values.")
    source = models.TextField(blank=True, help_text="The files that last changed it.")
    attribution = models.JSONField(null=True, help_text="As last worked out.")
    attributed_from = models.CharField(max_length=64, blank=True, help_text="Its inputs' digest.")

    class Meta:
        ordering = ["trading_day", "run_type"]
        constraints = [
            models.UniqueConstraint(
                fields=["trading_day", "run_type", "synthetic"], name="one_msq_day"
            )
        ]

    def __str__(self) -> str:
        return f"MSQ on {self.trading_day}"

    @property
    def finality(self) -> int:
        """Sorts the most final run last."""
        return -list(RUN_TYPES).index(self.run_type)

    def unpacked(self) -> PublishedMsq:
        rows = np.frombuffer(zlib.decompress(self.packed), "<f8").reshape(len(self.units), -1)
        msq_mw = dict(zip(self.units, rows, strict=True))
        market = MARKETS[self.market]
        return PublishedMsq(self.trading_day, market, self.run_type, self.period_minutes, msq_mw)


class StoredAuction(models.Model):
    """An auction's curves and trades on one day. Change it only through `prices.auction_store`.

    Its published prices are a `Series`, like any others.
    """

    trading_day = models.DateField(db_index=True)
    auction = models.CharField(max_length=4, choices=AUCTIONS)
    synthetic = models.BooleanField(default=False)
    area = models.CharField(max_length=40, blank=True, help_text="Of another country's auction.")
    currency = models.CharField(max_length=3, default=EURO)
    timezone = models.CharField(max_length=64, default=IRISH_TIME.key)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    curve_index = models.JSONField(default=list, help_text="What `packed_curves` holds, in order.")
    packed_curves = models.BinaryField(help_text="Prices and MW as 8-byte floats, deflated.")
    trade_index = models.JSONField(null=True, help_text="The units and periods of the result.")
    packed_trades = models.BinaryField(help_text="MW as 8-byte floats, a row per unit, deflated.")
    source = models.TextField(blank=True, help_text="The files that last changed it.")
    # A summary, for lists.
    curve_count = models.PositiveSmallIntegerField(default=0, help_text="Periods with curves.")
    unit_count = models.PositiveIntegerField(default=0, help_text="Units in the result.")
    unpriced_count = models.PositiveSmallIntegerField(default=0, help_text="Periods with no price.")
    outline = models.JSONField(default=list, help_text="The price of each period that has one.")
    least_mw_to_cap = models.FloatField(null=True)
    highest_hhi = models.FloatField(null=True)

    class Meta:
        ordering = ["-trading_day", "area", "auction", "synthetic"]
        constraints = [
            models.UniqueConstraint(
                fields=["trading_day", "auction", "area", "synthetic"], name="one_auction"
            )
        ]

    def __str__(self) -> str:
        return f"{self.title}, {formats.calendar_date(self.trading_day)}"

    def get_absolute_url(self) -> str:
        return reverse("auctions:day", args=[self.pk])

    def period_url(self, start_time: datetime) -> str:
        return reverse("auctions:period", args=[self.pk, int(start_time.timestamp())])

    @property
    def title(self) -> str:
        return auction_title(self.auction, self.area)

    @property
    def market(self) -> PriceMarket:
        if self.area:
            return market_abroad(self.area, self.currency, ZoneInfo(self.timezone))
        return auction_market(self.auction)

    @property
    def peak_price(self) -> float | None:
        return max(self.outline, default=None)


class ImbalanceDay(models.Model):
    """An I-SEM trading day, with a summary that `prices.stack_store` keeps up to date."""

    trading_day = models.DateField(help_text="From 23:00 Irish time on the evening before.")
    synthetic = models.BooleanField(default=False)
    rules_json = models.JSONField(default=dict, help_text="Those under which it was summarised.")
    period_count = models.PositiveSmallIntegerField(default=0, help_text="Periods with a stack.")
    unpriced_count = models.PositiveSmallIntegerField(default=0)
    all_flagged_count = models.PositiveSmallIntegerField(default=0)
    differing_count = models.PositiveSmallIntegerField(default=0, help_text="From the published.")
    spike_count = models.PositiveSmallIntegerField(default=0)
    peak_price = models.FloatField(null=True)
    lowest_price = models.FloatField(null=True)
    outline = models.JSONField(default=list, help_text="Each half hour's most extreme price.")

    class Meta:
        ordering = ["-trading_day", "synthetic"]
        constraints = [
            models.UniqueConstraint(fields=["trading_day", "synthetic"], name="one_imbalance_day")
        ]

    def __str__(self) -> str:
        return formats.calendar_date(self.trading_day)

    def get_absolute_url(self) -> str:
        return reverse("imbalance:day", args=[self.pk])

    @cached_property
    def start(self) -> datetime:
        return IMBALANCE.day_start(self.trading_day)

    @property
    def length(self) -> int:
        """288 periods, or 276 or 300 when the clocks change."""
        return (
            self.number_of(IMBALANCE.day_start(date.fromordinal(self.trading_day.toordinal() + 1)))
            - 1
        )

    def start_of(self, number: int) -> datetime:
        return self.start + PERIOD * (number - 1)

    def number_of(self, start_time: datetime) -> int:
        return (start_time - self.start) // PERIOD + 1

    def period_url(self, start_time: datetime) -> str:
        return f"{self._url}{self.number_of(start_time)}/"

    @cached_property
    def _url(self) -> str:
        return self.get_absolute_url()


class StoredPeriod(WriteOnce):
    """What is known of a five-minute period. A correction is a new row, and the old one stays."""

    day = models.ForeignKey(ImbalanceDay, models.PROTECT, related_name="periods")
    start_time = models.DateTimeField()
    current = models.BooleanField(default=True)
    has_stack = models.BooleanField()
    uploaded = models.BooleanField(default=False, help_text="Its stack is no fetch's to replace.")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    content = models.TextField(help_text="JSON: the published figures, and `actions` by column.")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["start_time", "id"]
        constraints = [
            models.UniqueConstraint(
                fields=["day", "start_time"],
                condition=models.Q(current=True),
                name="one_current_period",
            )
        ]

    def __str__(self) -> str:
        return formats.moment(self.start_time)

    @cached_property
    def facts(self) -> dict[str, Any]:
        return dict(json.loads(self.content))
