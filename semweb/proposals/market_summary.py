"""The days' results added up, and put into words."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from django.utils.text import capfirst

from pricing.findings.finding import Figure, Finding
from pricing.findings.like_for_like import unserved_in_words
from pricing.regulation.impact import Impact
from pricing.regulation.recalculation import Change
from pricing.wording.formats import (
    money,
    mwh,
    number,
    percent,
    price,
    price_unit,
    short_money,
    signed,
)
from pricing.wording.labels import label
from pricing.wording.phrases import counted, listed
from scheduler.schedule import CLEAN_MWH
from semweb.proposals import market_figures as figures
from semweb.proposals.evidence import Result, Summary
from semweb.proposals.market_figures import EvaluatedDay, fraction
from semweb.proposals.market_history import history_notes, history_tables
from semweb.proposals.market_like_for_like import (
    interval_in_words,
    payments_interval,
    pooling_notes,
)
from semweb.proposals.market_results import DayResult

_MONEY = {
    "energy_payments": "Energy payments",
    "production_cost": "Production cost",
    "uplift_payments": "Uplift",
}


def summarise(results: Sequence[Result]) -> Summary:
    days = [
        EvaluatedDay(r.name, r.trading_day, DayResult.model_validate(r.values)) for r in results
    ]
    currency = Counter(day.result.currency for day in days).most_common(1)[0][0]
    compared = [
        (day, impact)
        for day in days
        if (impact := day.result.impact) and day.result.currency == currency
    ]
    total = Impact.total(impact for _, impact in compared)
    plain = Impact.total(filter(None, (day.result.plain_impact for day, _ in compared)))
    pooled = any(day.result.like_for_like for day, _ in compared)
    spread = list(interval_in_words(compared, currency))
    sentences = [*_schedules_lost_and_gained(days), *_slack_moved(total)]
    if compared:
        headline = _headline(total, len(compared), currency, others=len(compared) < len(days))
        sentences.append(f"Like for like, o{headline[1:]}" if pooled else headline)
        sentences += _side_payments(total, currency)
    if all(day.result.history is not None for day in days):  # What 1.0.0 concluded stays as it was.
        sentences, spread = sentences + spread, []
    interval = payments_interval(compared)
    lost = any(day.result.baseline.outcome and not day.result.proposed.outcome for day in days)
    totals = {
        "days": len(days),
        "days_compared": len(compared),
        "currency": currency,
        **_figures(plain),
        "like_for_like": _figures(total) | {"interval": interval and interval.model_dump()},
    }
    history, how = list(history_notes(days)), list(_method(days, currency))
    differences = list(history_tables(days))
    summary = Summary(
        Finding(
            headline=" ".join(sentences),
            tone="bad" if lost or not compared else "info",
            reasons=(
                *spread,
                *_days_moved(compared),
                *pooling_notes(compared, plain, total, currency),
                *_cost(total, currency, pooled=pooled),
                *history,
                *how,
            ),
            figures=tuple(_main_figures(total, currency)) if compared else (),
        ),
        totals,
        tables=[figures.days_table(days, currency), *figures.no_schedule_tables(days)],
        synthetic=any(day.result.synthetic for day in days),
    )
    unit_charts = list(figures.unit_charts(total, currency))
    unit_tables = list(figures.unit_tables(total, currency))
    summary = replace(
        summary,
        tables=[*summary.tables, *unit_tables, *differences],
        parts={
            "method": [*history, *how, *differences],
            "participants": [*unit_charts, *unit_tables],
        },
    )
    if not compared:
        return summary
    return replace(
        summary,
        headline_tables=[figures.events_table(total), figures.slack_table(total)],
        charts=[*unit_charts, *figures.spread_charts(compared, currency)],
        who_gains=" ".join(_who_gains(total, currency)),
    )


def _figures(total: Impact) -> dict[str, object]:
    return {
        "change": {name: total.change(name) for name in ("weighted_smp", *_MONEY)},
        "side_payments_change": total.change("side_payments"),
        "gap_money": total.gap_money,
        "cost_within_gap": total.cost_within_gap,
        "baseline": total.baseline.model_dump(),
        "proposed": total.proposed.model_dump(),
    }


def _side_payments(total: Impact, currency: str) -> Iterator[str]:
    if abs(side := total.change("side_payments") or 0) >= 0.5:
        both = signed(short_money(total.change("total_payments"), currency))
        yield (
            f"Side payments for lost opportunity {'rise' if side > 0 else 'fall'} by "
            f"{short_money(abs(side), currency)}, so payments change by {both} in all."
        )


def _who_gains(total: Impact, currency: str) -> Iterator[str]:
    load = total.change("load_payments") or 0
    if abs(load) < 0.5:
        yield "Demand pays the same at SMP."
    else:
        yield f"Demand pays {money(abs(load), currency)} {'more' if load > 0 else 'less'} at SMP."
    margins = total.changes("unit_margins")
    for way, words in ((1, "better off"), (-1, "worse off")):
        if not (units := {name: way * by for name, by in margins.items() if way * by >= 0.5}):
            yield f"No unit is {words}."
            continue
        most = max(units, key=units.__getitem__)
        amount = money(units[most], currency)
        if len(units) == 1:
            yield f"{most} alone is {words}, by {amount}."
        else:
            yield (
                f"{len(units):,} units are {words}, by {money(sum(units.values()), currency)} in "
                f"all, and {most} most of all ({amount})."
            )


def _schedules_lost_and_gained(days: Sequence[EvaluatedDay]) -> Iterator[str]:
    has = Counter((bool(d.result.baseline.outcome), bool(d.result.proposed.outcome)) for d in days)
    for sides, words in {
        (True, False): "The proposal leaves {} with no schedule at all.",
        (False, True): "The proposal gives a schedule to {} for which the baseline has none.",
        (False, False): "Neither set of rules gives a schedule to {}.",
    }.items():
        if count := has[sides]:
            yield words.format(counted(count, "day"))


def _headline(total: Impact, count: int, currency: str, *, others: bool) -> str:
    over = f"Over {'the other ' if others else ''}{counted(count, 'day')}"
    smp, paid = total.change("weighted_smp") or 0, total.change("energy_payments") or 0
    if abs(smp) < 0.005 and abs(paid) < 0.5:
        return f"{over}, demand-weighted SMP and energy payments do not change."
    way = {True: "rise", False: "fall"}
    by = price(abs(smp), currency) if abs(smp) >= 0.005 else "less than a cent"
    share = fraction(total, "weighted_smp")
    by += f" ({percent(abs(share))})" if share is not None and abs(smp) >= 0.005 else ""
    return (
        f"{over}, demand-weighted SMP {way[smp > 0]}s by {by} and energy payments "
        f"{way[paid > 0]} by {short_money(abs(paid), currency)}."
    )


def _slack_moved(total: Impact) -> Iterator[str]:
    parts = [
        f"{label(name).lower()} slack {'rises' if by > 0 else 'falls'} by {mwh(abs(by))}"
        for name, by in total.changes("slack_mwh").items()
        if abs(by) >= CLEAN_MWH
    ]
    if parts:
        yield f"{capfirst(listed(parts))}."


def _days_moved(compared: Sequence[tuple[EvaluatedDay, Impact]]) -> Iterator[str]:
    moved = [day for day, impact in compared if any(figures.rounded_changes(impact))]
    if moved and (same := len(compared) - len(moved)):
        where = counted(len(moved), "day") if len(moved) > 3 else listed([d.name for d in moved])
        yield f"All of the change is on {where}. Nothing moves on the other {same:,}."


def _cost(total: Impact, currency: str, *, pooled: bool) -> Iterator[str]:
    if cost := round(total.change("production_cost") or 0, 2):
        gap = f"the solver's gap of {money(total.gap_money, currency)}"
        weight = f"which is more than {gap}."
        if total.gap_money is None:
            weight = "and the solver gives no bound to weigh that against."
        elif total.cost_within_gap and pooled:
            weight = f"which is within {gap}, but is measured like for like."
        elif total.cost_within_gap:
            weight = (
                f"which is within {gap}. That change, and the price changes that come with "
                "another schedule, may be the solver's doing rather than the rule's."
            )
        unserved = Change(before=total.baseline.unserved_mwh, after=total.proposed.unserved_mwh)
        words = f"Production cost changes by {signed(money(cost, currency))}, {weight}"
        yield f"{words} {unserved_in_words(unserved, cost)}".strip()


def _method(days: Sequence[EvaluatedDay], currency: str) -> Iterator[str]:
    sides = [side for day in days for side in (day.result.baseline, day.result.proposed)]
    if foreign := sum(day.result.currency != currency for day in days):
        yield f"The totals are in {currency}, and leave out {counted(foreign, 'day')} listed below."
    if cut_short := sum(side.status == "time_limit" for side in sides):
        yield f"The time limit cut {cut_short:,} of the runs short."
    elif pooled := sum(day.result.timed_out for day in days):
        yield f"The time limit cut the like-for-like comparison short on {counted(pooled, 'day')}."
    sources = Counter[str](side.source for side in sides)
    how = {"reused": "reused", "repriced": "re-priced without solving", "solved": "solved"}
    made = ", ".join(f"{sources[key]:,} {words}" for key, words in how.items() if sources[key])
    synthetic = sum(day.result.synthetic for day in days)
    yield f"Runs: {made}." + (f" Synthetic data: {counted(synthetic, 'day')}." if synthetic else "")


def _main_figures(total: Impact, currency: str) -> Iterator[Figure]:
    before, after = total.baseline, total.proposed
    yield Figure(
        name="Demand-weighted SMP",
        value=total.change("weighted_smp"),
        unit=price_unit(currency),
        decimals=2,
        note=f"{number(before.weighted_smp, 2)} → {number(after.weighted_smp, 2)}",
        is_change=True,
    )
    side = {"side_payments": "Side payments"} if before.side_payments or after.side_payments else {}
    for figure, name in (_MONEY | side).items():
        share = signed(percent(fraction(total, figure)))
        was = short_money(getattr(before, figure), currency)
        change, note = round(total.change(figure) or 0, 2), f"{share} of {was}"
        if not change:
            note = f"the same, {was}"
        elif not getattr(before, figure):
            note = "from none"
        elif figure == "production_cost":
            gap = "within the gap of" if total.cost_within_gap else "solver's gap"
            note += f"; {gap} {short_money(total.gap_money, currency)}"
        yield Figure(name=name, value=change, currency=currency, note=note, is_change=True)
        if figure == "production_cost" and (before.unserved_mwh or after.unserved_mwh):
            yield Figure(
                name="Unserved energy",
                value=total.change("unserved_mwh"),
                unit="MWh",
                note=f"{number(before.unserved_mwh)} → {number(after.unserved_mwh)}",
                is_change=True,
            )
