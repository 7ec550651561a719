"""What a reader decided about a file, in words, and the keys under which a user can overrule it."""

import hashlib
from collections.abc import Iterable
from dataclasses import dataclass

from scheduler.errors import InputError


@dataclass(frozen=True)
class Decision:
    """One part of the statement of what was understood."""

    key: str  # The choice that changes it. Empty if none does.
    label: str
    sentence: str  # Empty where there is nothing to remark on, but it can still be changed.
    value: str = ""  # Empty for a question that needs an answer.
    options: tuple[tuple[str, str], ...] = ()  # Values and their labels. None: any text will do.
    file: str | None = None

    def __str__(self) -> str:
        return self.sentence

    @property
    def topic(self) -> str:
        return topic_of(self.key)

    @property
    def is_about_a_header(self) -> bool:
        """Only such a choice holds for later files too."""
        return self.topic != self.key


def choice_key(headers: Iterable[str], topic: str) -> str:
    """The key of a choice that holds for every table with this header."""
    digest = hashlib.sha256("\n".join(headers).encode(errors="replace")).hexdigest()
    return f"{topic}@@{digest[:16]}"


def topic_of(key: str) -> str:
    return key.rpartition("@@")[0] or key


def choices_from(settings: Iterable[str], name: str) -> dict[str, str]:
    """Choices that are written as KEY=VALUE."""
    choices = {}
    for setting in settings:
        key, _, value = (part.strip() for part in setting.rpartition("="))
        if not key or not setting.isprintable():
            raise InputError(f"{name}: {setting[:80]!r} is not written as NAME=VALUE.")
        choices[key] = value
    return choices
