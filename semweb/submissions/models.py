from django.db import models

from semweb.accounts.models import User


class Submission(models.Model):
    """The form that a user sent last, kept so that sending it again does nothing more."""

    digest = models.CharField(max_length=64, unique=True, help_text="Of its page and its values.")
    user = models.ForeignKey(User, models.CASCADE, related_name="+")
    sent_at = models.DateTimeField(auto_now_add=True)
    led_to = models.TextField(blank=True, help_text="Empty while it is being done.")

    def __str__(self) -> str:
        return f"Form sent by {self.user}"
