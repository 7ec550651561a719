"""Why a run's gap is large: a poor schedule, or only a loose bound."""

from pricing.wording import formats
from pricing.wording.labels import label
from semweb.runs.models import StoredRun

# A gap within this share of production cost needs no explaining.
_SMALL = 0.01


def loose_bound(run: StoredRun) -> str:
    """A sentence on a large gap of LR, from the best bound of any run of the same problem."""
    gap = run.gap_money
    if run.solver == "mip" or not gap or (run.gap_share or 0) <= max(_SMALL, run.options.gap):
        return ""
    assert run.objective is not None
    currency = run.version.currency
    shown = f"The gap of run {run.pk}, {formats.short_money(gap, currency)},"
    alike = run.version.runs.filter(rules_hash=run.rules_hash, bound__isnull=False)
    best = alike.order_by("-bound").first() or run
    real = max(run.objective - (best.bound or 0), 0)
    if real <= gap / 2:
        size = "only" if real <= gap / 100 else "mostly"
        saving = f"more than {formats.short_money(real, currency)} " * (real >= 0.005)
        return (
            f"{shown} is large {size} because the bound of {label(run.solver)} is loose. Run "
            f"{best.pk} ({label(best.solver)}) proves that no schedule is {saving}cheaper."
        )
    if (
        cheaper := alike.filter(objective__lte=run.objective - gap / 2)
        .order_by("objective")
        .first()
    ):
        saved = formats.short_money(run.objective - (cheaper.objective or 0), currency)
        return f"{shown} is real: with penalties, run {cheaper.pk} costs {saved} less."
    if alike.filter(solver="mip").exists():
        return ""
    return (
        f"{shown} may be large only because the bound of {label(run.solver)} is loose. A MIP run "
        "of the day would tell."
    )
