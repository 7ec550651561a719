from django.conf import settings
from django.db import models
from django.urls import reverse


class UploadStatus(models.TextChoices):
    DRAFT = "draft"  # Waiting to be confirmed. Nothing of it is stored as a day or a price.
    STORED = "stored"
    DISCARDED = "discarded"


class Upload(models.Model):
    """Files that were handed in together, and what became of them."""

    author = models.ForeignKey(settings.AUTH_USER_MODEL, models.PROTECT, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)
    title = models.TextField(help_text="The files' names.")
    status = models.CharField(max_length=16, choices=UploadStatus, default=UploadStatus.DRAFT)
    outcomes = models.JSONField(default=list, help_text="What was stored.")

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.title

    def get_absolute_url(self) -> str:
        return reverse("uploads:detail", args=[self.pk])

    @property
    def is_draft(self) -> bool:
        return self.status == UploadStatus.DRAFT


class RememberedChoice(models.Model):
    """How a user chose to read files with a certain header."""

    key = models.CharField(max_length=320, unique=True, help_text="With a hash of the header.")
    value = models.TextField()

    def __str__(self) -> str:
        return f"{self.key}={self.value}"


class UploadedFile(models.Model):
    """Kept only while its upload is a draft."""

    upload = models.ForeignKey(Upload, models.CASCADE, related_name="files")
    name = models.CharField(max_length=250)
    content = models.BinaryField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name
