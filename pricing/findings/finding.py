"""The one shape of an answer."""

from typing import Any, Self

from pricing.wording import formats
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
    currency: str = ""  # Of a sum of money, which then has no unit.
    is_change: bool = False  # Shown with its sign, and money in millions where it is that large.

    @classmethod
    def price(cls, name: str, value: float | None, currency: str, **more: Any) -> Self:
        return cls(name=name, value=value, unit=formats.price_unit(currency), decimals=2, **more)

    @property
    def shown(self) -> str:
        """The value alone, rounded."""
        if self.is_change:
            money = self.currency and formats.short_money(self.value, self.currency)
            return formats.signed(money or formats.number(self.value, self.decimals))
        if self.currency:
            return formats.money(self.value, self.currency, self.decimals)
        return formats.number(self.value, self.decimals)

    def __str__(self) -> str:
        """Such as "1,000.00 €/MWh, at 17:30"."""
        amount = f"{self.shown} {self.unit}".strip() if self.value is not None else ""
        return ", ".join(filter(None, (amount, self.note))) or formats.MISSING


class Evidence(Record):
    """Sentences under a heading, such as "Known" or "The operator's test disagrees"."""

    title: str
    sentences: tuple[str, ...]
    tone: Tone = "neutral"  # A page sets any other than neutral beside the headline.
    term: str = ""  # The title's entry in the glossary.


class Finding(Record):
    """Every string is plain text, never markup."""

    headline: str  # The answer, in a sentence or two.
    title: str = ""  # The same in a few words, such as "Verdict: Infeasible".
    tone: Tone = "neutral"
    reasons: tuple[str, ...] = ()  # Read straight after the headline.
    figures: tuple[Figure, ...] = ()
    evidence: tuple[Evidence, ...] = ()
    limits: tuple[str, ...] = ()  # What it does not show.

    def __str__(self) -> str:
        """As the terminal shows it: a line for each statement."""
        lines = [self.title, self.headline, *self.reasons]
        lines += [f"{figure.name}: {figure}" for figure in self.figures]
        for part in self.evidence:
            lines += [f"{part.title}:", *(f"  {sentence}" for sentence in part.sentences)]
        return "\n".join(filter(None, [*lines, *self.limits]))
