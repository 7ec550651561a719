from datetime import datetime
from typing import Any

from django.db import models

from semweb.accounts.models import Authored, User

_FILE_TITLES = {"html": "HTML", "docx": "Word", "xlsx": "Workbook", "zip": "Evidence zip"}


class WriteOnce(models.Model):
    """A row that is never saved a second time."""

    class Meta:
        abstract = True

    def save(self, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError(f"A stored {self._meta.verbose_name} never changes.")
        super().save(**kwargs)


class Closable(models.Model):
    """A record that is frozen when it closes. Each has its entry in `records.kinds`."""

    class Meta:
        abstract = True

    def get_absolute_url(self) -> str:
        raise NotImplementedError

    @property
    def closed_at(self) -> datetime | None:
        """None while it is open."""
        raise NotImplementedError

    @property
    def closing(self) -> str:
        """Tells one closing of the record from another. Empty while it is open."""
        return f"{when.timestamp():f}" if (when := self.closed_at) else ""

    def may_revise(self, user: User) -> bool:
        return user.is_regulator


class Revision(WriteOnce, Authored):
    """A closed record as it stood. Make one only through `records.revisions`."""

    kind = models.CharField(max_length=32)
    record_id = models.PositiveBigIntegerField()
    number = models.PositiveIntegerField(help_text="From 1.")
    closing = models.CharField(max_length=64)
    on_upgrade = models.BooleanField(help_text="It closed under a release that froze nothing.")
    release = models.CharField(max_length=64, help_text="Of semweb, which wrote the files.")
    file_name = models.TextField(help_text="Without a suffix.")
    files = models.JSONField(help_text="By suffix: the file's SHA-256, and those of its pieces.")
    statements = models.JSONField(help_text="What its paper says.")
    figures = models.JSONField(help_text="What the API works out for it.")

    class Meta:
        ordering = ["-number"]
        constraints = [
            models.UniqueConstraint(fields=["kind", "record_id", "number"], name="one_revision")
        ]

    def __str__(self) -> str:
        return f"Revision {self.number} of {self.kind} {self.record_id}"

    def name_of(self, suffix: str) -> str:
        return f"{self.file_name}{f'-revision-{self.number}' * (self.number > 1)}.{suffix}"

    @property
    def sha256(self) -> dict[str, str]:
        return {key: self.files[key]["sha256"] for key in _FILE_TITLES if key in self.files}

    @property
    def downloads(self) -> list[tuple[str, str, str]]:
        return [(suffix, _FILE_TITLES[suffix], sha256) for suffix, sha256 in self.sha256.items()]


class Piece(WriteOnce):
    """Some or all of a frozen file. Files that have a piece in common share it."""

    sha256 = models.CharField(max_length=64, primary_key=True)
    deflated = models.BinaryField()

    def __str__(self) -> str:
        return self.sha256


class FileSet(models.Model):
    """Files that were read together. Change it only through `records.sources`."""

    digest = models.CharField(max_length=64, unique=True, help_text="Of `files`.")
    files = models.JSONField(help_text="The name and SHA-256 of each.")
    read_at = models.DateTimeField(auto_now_add=True)

    def __str__(self) -> str:
        return f"Files read at {self.read_at}"


class Origin(models.Model):
    """Some trading days of stored data, and the files that gave them."""

    file_set = models.ForeignKey(FileSet, models.PROTECT, related_name="+")
    subject = models.CharField(max_length=64, db_index=True)
    first_day = models.DateField()
    last_day = models.DateField()

    def __str__(self) -> str:
        return f"Origin of {self.subject}"
