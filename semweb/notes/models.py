from datetime import datetime

from django.db import models
from django.urls import reverse

from pricing.published.date_range import DateRange
from semweb.accounts.models import Authored, User, user_field
from semweb.records.models import Closable
from semweb.ui.shown import ShownFacts


class MarketNote(Authored, Closable):
    """Change it only through `notes.workflow`. A draft follows the data that is stored."""

    first_day = models.DateField()
    last_day = models.DateField()
    synthetic = models.BooleanField(default=False)
    text = models.TextField(blank=True, help_text="The analyst's own.")
    finished_by = user_field()
    finished_at = models.DateTimeField(null=True)

    class Meta:
        ordering = ["-last_day", "-id"]

    def __str__(self) -> str:
        return f"Market note for {self.days}"

    def get_absolute_url(self) -> str:
        return reverse("notes:detail", args=[self.pk])

    @property
    def days(self) -> DateRange:
        return DateRange(self.first_day, self.last_day)

    @property
    def closed_at(self) -> datetime | None:
        return self.finished_at

    def may_revise(self, user: User) -> bool:
        return self.is_open_to(user)

    def shown_facts(self) -> ShownFacts:
        return {"Status": "Finished" if self.finished_at else "Draft", "Your text": self.text}
