"""The one shape of an answer."""

from pricing.wording.labels import Tone
from scheduler.immutable import Record


class Figure(Record):
    """A number that the answer rests on."""

    name: str
    value: float | None
    unit: str = ""
    decimals: int | None = None  # When shown. `value` is exact.
    note: str = ""
    term: str = ""  # Its entry in the glossary.


class Evidence(Record):
    """Sentences under a heading, such as "Known" or "The operator's test disagrees"."""

    title: str
    sentences: tuple[str, ...]
    tone: Tone = "neutral"


class Finding(Record):
    """Every string is plain text, never markup."""

    headline: str  # The answer, in a sentence or two.
    title: str = ""  # The same in a few words, such as "Verdict: Infeasible".
    tone: Tone = "neutral"
    reasons: tuple[str, ...] = ()  # Read straight after the headline.
    figures: tuple[Figure, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    limits: tuple[str, ...] = ()  # What it does not show.
