"""The days on which a proposal was tried. Nothing is claimed of any other."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from pricing.published.date_range import DateRange
from pricing.wording.phrases import counted, listed
from semweb.proposals.evidence import MARKET, PUBLISHED, Result, kinds_for
from semweb.proposals.models import Proposal
from semweb.proposals.published import LIMITS, tried_markets

_NEEDS = {MARKET: "offers", "imbalance": "stacks", "mio": "five-minute offers"}


class Coverage(NamedTuple):
    days: int  # In the range.
    tried: int  # Real days.
    by_published_alone: int
    synthetic: int
    limits: tuple[str, ...]

    @property
    def sentence(self) -> str:
        if not self.tried:
            only = f", and only on {counted(self.synthetic, 'synthetic day')}" * bool(
                self.synthetic
            )
            return f"Tried on no real day{only}."
        alone = f"; {self.by_published_alone:,} by published prices alone"
        return (
            f"Tried on {self.tried:,} of {counted(self.days, 'day')}"
            f"{alone * bool(self.by_published_alone)}."
        )


def coverage_of(proposal: Proposal, results: Mapping[str, Sequence[Result]]) -> Coverage:
    """`results` are by kind of evidence."""
    by_kind: dict[str, set[date]] = defaultdict(set)
    by_market: dict[str, set[date]] = defaultdict(set)
    synthetic: set[date] = set()
    for kind, own in results.items():
        for result in own:
            if kind != PUBLISHED:
                (synthetic if result.is_synthetic else by_kind[kind]).add(result.trading_day)
            for market in tried_markets(result) if kind == PUBLISHED else ():
                days = synthetic if result.is_synthetic else by_market[market.key]
                days.update(market.trading_days)
    modelled, published = (set[date]().union(*each.values()) for each in (by_kind, by_market))
    tried, chosen = len(modelled | published), proposal.days
    whole = DateRange(chosen.first_day, chosen.last_day).days

    def limits() -> Iterator[str]:
        if 0 < tried < whole:
            yield f"Nothing is claimed of the range's other {counted(whole - tried, 'day')}."
        fewer: dict[tuple[int, str], list[str]] = defaultdict(list)
        for change in proposal.differences:
            path = change.parameter.path
            kind, market = next(iter(kinds_for([path])), ""), LIMITS.get(path, [""])[0]
            if (count := len(by_kind[kind] | by_market[market])) < tried:
                needs = filter(None, ["published prices" * bool(market), _NEEDS.get(kind)])
                fewer[count, " or ".join(needs) or "queries"].append(f"“{change.parameter.title}”")
        for (count, needed), names in fewer.items():
            days = f"only {counted(count, 'real day')}" if count else "no real day"
            yield f"The change to {listed(names)} needs {needed}, and was tried on {days}."
        if tried and synthetic:
            yield f"Synthetic days ({len(synthetic):,}) are not counted, and are shown apart."

    return Coverage(whole, tried, len(published - modelled), len(synthetic), tuple(limits()))
