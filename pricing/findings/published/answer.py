"""The one answer about a published price."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from pricing.findings.causes import Lead
from pricing.findings.finding import Evidence, Figure, Finding
from pricing.findings.imbalance import steps
from pricing.findings.published import balancing, needs, smp
from pricing.findings.published.account import PriceEstimate
from pricing.findings.published.comparisons import Comparisons
from pricing.findings.published.day import S
from pricing.findings.published.price import PublishedPrice
from pricing.markets import SEM
from pricing.published.drivers import PARTS
from pricing.published.estimate import Account
from pricing.wording import formats, labels

KNOWN, INFERRED, DIFFERENT = "What is known", "What is inferred", "What was different"
ESTIMATE, STEPS = "The estimate", "The stack, step by step"
CAUSES = {
    "uplift": "Uplift",
    "shadow_price": "Shadow price",
    **{str(part): name for part, name in PARTS.items()},
    "stack": "Action in the stack",
    "backup_price": "Back-up price",
    "scarcity_price": "Scarcity price",
    "unexplained": "Unexplained",
    "unknown": "Unknown",
}


@dataclass(frozen=True)
class PriceAnswer(PublishedPrice[S]):
    """`finding` is the answer. The rest is what it was made from, for charts and tables."""

    @cached_property
    def comparisons(self) -> Comparisons:
        return Comparisons(self)

    @cached_property
    def estimate(self) -> PriceEstimate | None:
        """None for a price that a central schedule set."""
        is_scheduled = self.market.name == SEM.name or self.shadow is not None
        return None if is_scheduled and not self.balancing else PriceEstimate(self)

    @property
    def account(self) -> Account | None:
        return self.estimate.account if self.estimate else None

    @cached_property
    def exact_lead(self) -> Lead | None:
        """The answer, where it needs no estimate."""
        if self.decisive:
            return balancing.exact_lead(self, self.decisive)
        return None if self.estimate else smp.lead(self)

    @cached_property
    def lead(self) -> Lead:
        if self.exact_lead:
            return self.exact_lead
        period, account = self.decisive, self.account
        if self.estimate and account:
            details = balancing.reasons(self, period, account.usual) if period else ()
            return self.estimate.lead(account)._replace(details=tuple(details))
        if period:
            return balancing.lead(self, period)
        why = "Too little of its history is stored to say why."
        return Lead("Unknown", f"The price was {self.amount(self.price)}. {why}")

    @property
    def causes(self) -> list[str]:
        """The keys of `CAUSES` that it is listed under, the weightiest first."""
        if period := self.decisive:
            if period.took_backup:
                return ["backup_price"]
            if balancing.is_scarcity(self, period):
                return ["scarcity_price"]
            if self.is_recomputed:
                return ["stack"]
        if self.estimate is None:
            return [self.cause]
        return ["unknown"] if self.account is None else [*self.account.causes] or ["unexplained"]

    @property
    def cause_in_table(self) -> tuple[str, str]:
        """The cause in a few words, and a note to go under it."""
        cause = self.causes[0]
        if cause in (*PARTS, "unexplained") and self.estimate and (account := self.account):
            share = 1 - account.unexplained / account.difference if account.difference else 0
            note = f"An estimated {formats.percent(min(max(share, 0), 1), 0)}"
            said = self.estimate.lead(account).cause.removesuffix(" (estimate)")
            return said, note if account.causes else ""
        note = balancing.note(self, self.decisive) if self.decisive else smp.note(self)
        # With no estimate, the side of the imbalance is all that there is to say.
        return (note, "") if note and cause in ("stack", "unknown") else (CAUSES[cause], note)

    @cached_property
    def next_steps(self) -> list[needs.NextStep]:
        if self.estimate:
            return list(needs.steps_for_today(self, self.estimate))
        return list(needs.steps_for_smp(self))

    @cached_property
    def finding(self) -> Finding:
        evidence = {
            STEPS: steps(self.stack.period).sentences if self.stack and self.stack.agrees else (),
            ESTIMATE: self._estimated(),
            KNOWN: self._known(),
            INFERRED: balancing.inferred(self, self.decisive)
            if self.decisive
            else smp.inferred(self),
            DIFFERENT: self.comparisons.sentences(),
        }
        limits = self.estimate.limits() if self.estimate and not self.exact_lead else ()
        is_open = "unexplained" in self.lead.cause.lower() and self.estimate
        parts = (
            Evidence(title=title, sentences=sentences)
            for title, said in evidence.items()
            if (sentences := tuple(said))
        )
        return Finding(
            title=f"Cause: {self.lead.cause}",
            headline=self.lead.headline,
            tone=labels.tone(self.kind) if self.kind else "info",
            reasons=(*self.lead.details, *(self.comparisons.oddities() if is_open else ())),
            figures=tuple(self._figures()),
            evidence=(*parts, *(self.auction.evidence if self.auction else ())),
            limits=(*limits, *(step.why for step in self.next_steps if step.why)),
        )

    def _figures(self) -> Iterator[Figure]:
        if self.uplift is None:
            yield self.figure(self.series.label, self.price, f"at {self.clock()}")
        yield from smp.figures(self)
        if self.estimate and self.account and not self.exact_lead:
            yield from self.estimate.figures(self.account)
        if self.decisive:
            yield from balancing.figures(self, self.decisive)
        if rarity := self.comparisons.rarity:
            note = f"from the {rarity.extreme}, for the time and season"
            yield Figure(name="Rank", value=rarity.place, unit=f"of {rarity.days:,}", note=note)

    def _estimated(self) -> Iterator[str]:
        if self.estimate and self.account:
            if self.exact_lead:
                yield self.estimate.sentences(self.account)[0]
            yield from self.estimate.workings(self.account)

    def _known(self) -> Iterator[str]:
        """What was published, and what follows from it by arithmetic."""
        when = f"From {self.clock()} to {self.clock(self.end_time)}"
        if self.uplift is None:
            yield f"{when} the price was {self.amount(self.price)}."
        else:
            paid, shadow, uplift = map(self.amount, (self.smp, self.shadow, self.uplift))
            yield f"{when} SMP was {paid} and the shadow price {shadow}, so uplift was {uplift}."
        for series, price in self.comparisons.markets:
            if series != self.series and series.role != "day_ahead_price":
                mean = ", on average," * (series.period_minutes < self.minutes)
                yield f"{series.label} was{mean} {self.amount(price)} then."
        yield from balancing.known(self, self.decisive) if self.decisive else smp.known(self)
