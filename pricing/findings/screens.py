"""What the screens show, worded as reasons to look."""

from collections.abc import Iterator

from pricing.findings.finding import Figure, Finding
from pricing.published.screens import Screens, UnitChange
from pricing.wording import formats
from pricing.wording.phrases import counted, during, holding, listed, time_of
from scheduler.day import Day

NOT_ABUSE = (
    "These are reasons to look, and not findings of abuse: an outage, a fuel price or a contract "
    "may explain any of them."
)


def screens_finding(day: Day, screens: Screens) -> Finding:
    tightest, pivotal = screens.tightest_period, screens.pivotal_periods
    figures = []
    if tightest:
        figures = [
            Figure(
                name="Least residual supply",
                value=screens.residual_supply_index[tightest - 1],
                decimals=2,
                note=f"at {time_of(day, tightest)}",
                term="residual_supply_index",
            ),
            Figure(
                name="Periods with a pivotal owner",
                value=len(pivotal),
                decimals=0,
                note=f"of {day.trading_periods:,}",
            ),
            Figure(
                name="Largest owner then",
                value=screens.largest_owner_mw[tightest - 1],
                unit="MW",
                decimals=0,
                note=screens.largest_owner[tightest - 1],
            ),
        ]
    unowned = screens.units_without_owner
    limits = {
        f"No owner is known for {unowned:,} of {counted(len(day.units), 'unit')}. Each counts as "
        "its own owner, so the true residual supply may be lower.": unowned,
        "No earlier day was compared, so changes of availability and offers were not "
        "screened.": not screens.against,
        NOT_ABUSE: True,
    }
    return Finding(
        headline=_headline(day, screens),
        tone="warning" if pivotal else "neutral",
        reasons=tuple(change_reasons(day, screens)),
        figures=tuple(figures),
        limits=holding(limits),
    )


def _headline(day: Day, screens: Screens) -> str:
    if not (tightest := screens.tightest_period):
        return "Schedule Demand is never above 0, so there is no residual supply index."
    at = tightest - 1
    owner, rest = screens.largest_owner[at], formats.percent(screens.residual_supply_index[at], 1)
    least = f"At {time_of(day, tightest)}, all but {owner} could meet {rest} of Schedule Demand."
    if not (pivotal := screens.pivotal_periods):
        return f"No owner was pivotal. {least}"
    owners = list(dict.fromkeys(screens.largest_owner[period - 1] for period in pivotal))
    who = owners[0] if len(owners) == 1 else f"The largest owner ({' or '.join(owners[:3])})"
    short = sum(screens.available_mw[p - 1] < screens.demand_mw[p - 1] for p in pivotal)
    all_short = f" In {counted(short, 'period')}, all units together fell short too." * bool(short)
    return f"{who} was pivotal {during(day, pivotal)}. {least}{all_short}"


def compared_with(screens: Screens) -> str:
    dates = [formats.calendar_date(day) if day else "an undated day" for day in screens.against]
    if len(dates) == 1:
        return dates[0]
    return f"the median of {listed(dates) if len(dates) < 4 else f'{len(dates)} earlier days'}"


def change_reasons(day: Day, screens: Screens) -> Iterator[str]:
    if not screens.against:
        return
    against, currency = f"Against {compared_with(screens)}", day.day.currency
    if withdrawn := screens.changes_of("availability"):
        most = withdrawn[0]
        how = "as it is absent" if most.absent else f"{_share(most.share)} of what it had"
        yield (
            f"{against}, {_who(most)} withdrew the most: {formats.mwh(most.amount)}, {how}. "
            f"The fleet's median change was {_move(most.fleet_share and -most.fleet_share)}."
        )
    else:
        yield f"{against}, no unit withdrew any availability."
    if dearer := screens.changes_of("offer"):
        most = dearer[0]
        fleet = f" The fleet's median change was {_move(most.fleet_share)}."
        yield (
            f"The offer of {_who(most)} rose the most: by "
            f"{formats.short_money(most.amount, currency)} over the MW that both days offer, or "
            f"{formats.price(most.per_mwh, currency)}"
            f"{f' ({_move(most.share)})' * (most.share is not None)}."
            f"{fleet * (most.fleet_share is not None)}"
        )
    else:
        yield "No unit's offer became dearer."


def _who(change: UnitChange) -> str:
    return f"{change.unit} (owned by {change.owner})" if change.owner else change.unit


def _share(share: float | None) -> str:
    return formats.percent(share, 0)


def _move(share: float | None) -> str:
    return formats.signed(formats.percent(share, 1))
