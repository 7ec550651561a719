"""Published MSQ."""

import zlib

import numpy as np
from django.db import models

from pricing.markets import MARKETS
from pricing.published.msq import PublishedMsq
from pricing.published.roles import RUN_TYPES

FORMAT_VERSION = 1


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
