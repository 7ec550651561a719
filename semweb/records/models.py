from django.db import models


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
