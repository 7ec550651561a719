from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from typing import Any

from pricing.findings.mio import totals_figures
from pricing.mio.result import REASONS, MioResult, Totals
from pricing.rules.mio import INTERVAL_MINUTES
from pricing.wording import formats
from semweb.mio.charts import set_by
from semweb.mio.models import Variant
from semweb.ui.tables import Column, Link, Table

_HOURS = INTERVAL_MINUTES / 60


def totals_rows(totals: Sequence[Totals], currency: str) -> list[tuple[str, list[str]]]:
    """Each figure's name, and its value in each of the totals as a page writes it."""
    rows = zip(*(totals_figures(one, currency) for one in totals), strict=True)
    return [
        (row[0].name, [str(figure) for figure in row])
        for row in rows
        # Only money is worth a row of zeros.
        if any(figure.value or (figure.currency and figure.value == 0) for figure in row)
    ]


def totals_table(variants: Sequence[Variant]) -> Table:
    columns = [Column("Option"), *map(Column, Totals.model_fields)]
    return Table("Totals", columns, [(v.name, *v.totals.model_dump().values()) for v in variants])


def intervals_table(
    variants: Sequence[Variant], clock: Sequence[str], links: Sequence[str], currency: str
) -> Table:
    columns = [Column("Interval"), Column("Start"), Column("Demand", "MW", 1)]
    for variant in variants:
        columns += [Column(variant.name, formats.price_unit(currency), 2), Column("Set by")]
    rows = [
        (
            t + 1,
            Link(clock[t], links[t]),
            demand_mw,
            *(cell for v in variants for cell in (v.result.price[t], set_by(v.result, t))),
        )
        for t, demand_mw in enumerate(variants[0].result.demand_mw)
    ]
    return Table("Intervals", columns, rows)


def units_table(result: MioResult, currency: str) -> Table:
    """Over the trading day, for the units that ran or set a price."""
    end, money = result.trading_intervals, formats.symbol(currency)
    rows = []
    for unit, output_mw in result.dispatch_mw.items():
        if any(output_mw[:end]) or unit in result.setter[:end]:
            bars = Counter(filter(None, result.barred.get(unit, ())[:end]))
            rows.append(
                (
                    unit,
                    _HOURS * sum(output_mw[:end]),
                    _HOURS
                    * sum(mw * p for mw, p in zip(output_mw[:end], result.price, strict=False)),
                    float(sum(result.compensation[unit][:end])),
                    _HOURS * sum(map(abs, result.moved_early_mw.get(unit, ())[:end])),
                    result.setter[:end].count(unit),
                    ", ".join(f"{REASONS[bar]}: {count}" for bar, count in bars.most_common()),
                )
            )
    columns = [
        Column("Unit"),
        Column("Energy", "MWh", 1, adds_up=True),
        Column("Energy payments", money, 0, adds_up=True),
    ]
    columns += [Column("Compensation", money, 2, adds_up=True), Column("Moved early", "MWh", 1)]
    columns += [Column("Set the price", "intervals"), Column("Barred", "intervals")]
    return Table("Units", columns, rows)


def loss_table(variants: Sequence[Variant], currency: str) -> Table:
    """Over the trading day, for the units that lose under any option, the greatest loss first."""
    first = variants[0].result
    end, money = first.trading_intervals, formats.symbol(currency)
    lost = {unit: [float(sum(v.result.loss[unit][:end])) for v in variants] for unit in first.loss}
    ranked = sorted(lost, key=lambda unit: -max(lost[unit]))
    rows = [(unit, *lost[unit]) for unit in ranked if max(lost[unit]) >= 0.005]
    columns = [
        Column("Unit"),
        *(Column(variant.name, money, 2, adds_up=True) for variant in variants),
    ]
    return Table("Losses", columns, rows)


def relaxed_table(result: MioResult, clock: Sequence[str], links: Sequence[str]) -> Table:
    rows = [
        (
            Link(clock[r.interval - 1], links[r.interval - 1]),
            r.source,
            REASONS[r.constraint],
            r.amount_mw,
        )
        for r in result.relaxed
    ]
    columns = [Column("Interval"), Column("Unit"), Column("Constraint"), Column("By", "MW", 1)]
    return Table("Constraints that gave way", columns, rows)


def dispatch_tables(variants: Sequence[Variant]) -> list[Table]:
    sequences = {variant.name: variant.result.dispatch_mw for variant in variants}
    sequences["Constrained"] = variants[0].result.constrained_mw
    return [_dispatch_table(name, mw) for name, mw in sequences.items() if mw]


def _dispatch_table(name: str, dispatch: Mapping[str, Sequence[float]]) -> Table:
    columns = [Column("Interval"), *(Column(unit, "MW") for unit in dispatch)]
    rows = [(t, *mw) for t, mw in enumerate(zip(*dispatch.values(), strict=True), 1)]
    return Table(f"{name} MW", columns, rows)


def interval_detail(variant: Variant, t: int) -> dict[str, Any]:
    result = variant.result
    barred = defaultdict(list)
    for unit, bars in result.barred.items():
        if bar := bars[t]:
            barred[REASONS[bar]].append(unit)
    if len(followers := barred.get(REASONS["follows_schedule"], [])) > 2:
        followers[:] = [f"{len(followers)} units"]
    return {
        "variant": variant,
        "price": result.price[t],
        "set_by": set_by(result, t),
        "is_fallback": result.basis[t] != "offer",
        "barred": sorted(barred.items()),
        "early": [
            (unit, mw[t], result.compensation[unit][t])
            for unit, mw in result.moved_early_mw.items()
            if mw[t]
        ],
    }
