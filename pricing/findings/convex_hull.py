"""What the market would pay at convex-hull prices, beside what it pays with uplift."""

from pricing.findings.finding import Finding
from pricing.regulation.recalculation import Change
from pricing.rules import Rules
from pricing.runs.run import ConvexHull
from pricing.wording import formats
from scheduler.day import Day


def convex_hull_finding(day: Day, hull: ConvexHull, rules: Rules | None = None) -> Finding:
    rules, currency = rules or Rules(), day.day.currency
    change = Change(before=hull.smp_payments, after=hull.total_payments)
    total, usual = (formats.short_money(each, currency) for each in (change.after, change.before))
    against = (
        f"{formats.percent(abs(change.fraction), 1)} {'more' if change.amount > 0 else 'less'}"
    )
    against = f"{against} than" if abs(change.amount) >= 0.005 else "the same as"
    sentence = (
        f"At convex-hull prices the market pays {total}, which is {against} the {usual} that it "
        f"pays with uplift. That includes {formats.money(hull.side_payments, currency)} of side "
        "payments for lost opportunity."
    )
    value, reached = formats.money(hull.dual_value, currency), max(hull.tolerance, 1e-8)
    share = f"{formats.number(100 * reached)}%"
    notes = [f"The dual value is {value}, proven within {share} of its maximum."]
    if not hull.converged:
        notes.append("The search stopped short of its tolerance, so these prices are approximate.")
    if any(not rules.price_floor <= price <= rules.price_cap for price in hull.price):
        notes.append("Payments are at prices held between the floor and the cap.")
    return Finding(
        headline=sentence, tone="info" if hull.converged else "warning", limits=tuple(notes)
    )
