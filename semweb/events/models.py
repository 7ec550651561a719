from django.conf import settings
from django.db import models
from django.urls import reverse

from semweb.days.models import WriteOnce
from semweb.investigations.models import Review
from semweb.prices.models import Series


class PublishedInvestigation(models.Model):
    """The one investigation of a published price. Its answer follows the data that is stored."""

    series = models.ForeignKey(Series, models.SET_NULL, null=True, related_name="investigations")
    trading_day = models.DateField()
    start_time = models.DateTimeField(help_text="Of the period investigated.")
    threshold = models.FloatField(null=True, help_text="Of a high price, if not the usual one.")
    title = models.TextField()
    first_headline = models.TextField(help_text="The answer when it was opened.")
    requested_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)

    status = models.CharField(max_length=16, choices=Review, default=Review.OPEN)
    conclusion = models.TextField(blank=True)
    reviewed_by = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    reviewed_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["series", "start_time"], name="one_published_investigation"
            )
        ]

    def __str__(self) -> str:
        return f"Investigation P{self.pk}"

    def get_absolute_url(self) -> str:
        return reverse("events:investigation", args=[self.pk])


class PublishedNote(WriteOnce):
    investigation = models.ForeignKey(PublishedInvestigation, models.PROTECT, related_name="notes")
    author = models.ForeignKey(
        settings.AUTH_USER_MODEL, models.PROTECT, null=True, related_name="+"
    )
    created_at = models.DateTimeField(auto_now_add=True)
    text = models.TextField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Note on investigation P{self.investigation_id}"
