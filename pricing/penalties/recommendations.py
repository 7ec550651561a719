"""What the yearly review proposes, from the binding points that it measured."""

from collections.abc import Iterable

from pricing.penalties.annual_review import AdderCheck, adder_check
from pricing.penalties.results import BindingPoint, Scaling
from pricing.penalties.studies import scaling
from pricing.rules import Rules
from scheduler.immutable import Record
from scheduler.settings import SLACK_NAMES, SlackName


class Recommendations(Record):
    penalties: dict[SlackName, Scaling]
    adder: AdderCheck
    changes: dict[str, float]  # Those that differ from the current values, for `Rules.changed`.


def recommend(
    points: Iterable[BindingPoint], max_offers: Iterable[float] = (), rules: Rules | None = None
) -> Recommendations:
    """A value for each penalty and for the adder, given the points and max offers of some days."""
    rules, points = rules or Rules(), list(points)
    penalties = {
        slack: scaling(slack, (point for point in points if point.slack == slack), rules)
        for slack in SLACK_NAMES
    }
    adder = adder_check(rules, list(max_offers))
    changes = {
        f"penalties.{slack}.factor": float(f"{one.recommended_factor:.6g}")
        for slack, one in penalties.items()
        if one.recommended_factor != one.current_factor
    }
    if adder.recommended != rules.tie_breaking_adder:
        changes["tie_breaking_adder"] = adder.recommended
    return Recommendations(penalties=penalties, adder=adder, changes=changes)
