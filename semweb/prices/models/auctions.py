"""Auctions' curves and trades."""

from datetime import datetime
from zoneinfo import ZoneInfo

from django.db import models
from django.urls import reverse

from pricing.markets import PriceMarket, market_abroad
from pricing.published.auctions.day import AUCTIONS, auction_market, auction_title
from pricing.wording import formats
from scheduler.day.clock import EURO, IRISH_TIME

FORMAT_VERSION = 1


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
