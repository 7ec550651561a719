"""What was studied, and what a good penalty is."""

from pricing.wording.formats import duration, number, percent, price, price_unit
from pricing.wording.labels import label
from pricing.wording.phrases import counted
from scheduler.settings import MAX_OFFER_MULTIPLE, SLACK_NAMES
from semweb.reports.results import Results
from semweb.ui.papers import Blocks, Heading, Sheet
from semweb.ui.tables import Column, Table

TITLE = "Purpose and method"


def write(results: Results) -> Blocks:
    report, days = results.report, results.days
    options = report.options
    yield (
        "Paragraph N.25 of the Trading and Settlement Code calls for a yearly proposal of the "
        "penalty costs and the tie-breaking adder in the scheduling software. Six limits may be "
        "broken, each through a slack with a penalty. Paragraph N.17.4 allows that only where no "
        f"feasible schedule would otherwise exist. This paper proposes the values for "
        f"{report.year}, and is meant for the Regulatory Authorities and for market participants."
    )
    if not results.has_offers:
        yield f"It covers {report.period}. The current values are those of “{report.rules_name}”."
        return
    solvers = "by MIP"
    if options.solver != "mip":
        solvers += f" for binding points and by {label(options.solver)} for stress tests"
    events = sum(day.is_event for day in days.values())
    ordinary = sum(not days[key].is_event for key in results.binding)
    stressed = len({key for outcomes in results.stress.values() for key, _ in outcomes})
    yield (
        f"This review covers {counted(len(days), 'stored day')} from {report.period}, of which "
        f"{events:,} had an event. Binding points were sought on the event days and on "
        f"{counted(ordinary, 'ordinary day')} drawn with seed {report.seed}, and the stress tests "
        f"ran on {counted(stressed, 'day')}. The current values are those of "
        f"“{report.rules_name}”. The studies were solved to a gap of {percent(options.gap)} with "
        f"a time limit of {duration(options.time_limit_seconds)}, {solvers}."
    )
    yield Heading("Well scaled but not economic")
    yield (
        "A penalty that is too close to the offers is economic: the solver breaks a limit to save "
        "money. One that is too far above them is poorly scaled: the offers become too small for "
        "the solver to tell apart. The lower edge is measured, as the binding point. The operator "
        "has found its factors to stand two orders of magnitude above it. "
        "The upper edge cannot be measured, and is "
        f"assumed to be {number(report.rules.poorly_scaled_multiple)} times the max offer."
    )
    yield (
        "This report proposes a change only where a slack pays at the current factor, or where the "
        "margin is under two orders when rounded to two significant figures. It then proposes 100 "
        "times the largest binding point, rounded up to two figures, but never a poorly scaled "
        "value."
    )
    if not days:
        return
    lowest, highest = (pick(day.max_offer for day in days.values()) for pick in (min, max))
    yield (
        f"The price of a slack is its factor \N{MULTIPLICATION SIGN} {MAX_OFFER_MULTIPLE} "
        "\N{MULTIPLICATION SIGN} the highest offer available on the day, which ranged from "
        f"{price(lowest, results.currency)} to {price(highest, results.currency)}."
    )
    unit, rows = price_unit(results.currency), []
    for slack in SLACK_NAMES:
        penalty = report.rules.penalties[slack]
        scaled = "Poorly scaled" if results.scalings[slack].poorly_scaled else "Well scaled"
        rows.append(
            (
                *(label(slack), penalty.factor, penalty.factor * MAX_OFFER_MULTIPLE),
                *(penalty.price(lowest), penalty.price(highest)),
                scaled if penalty.enabled else "Off",
            )
        )
    columns = [Column("Slack"), Column("Factor"), Column("Price", "max offers")]
    columns += [
        Column("Lowest price", unit, 2),
        Column("Highest price", unit, 2),
        Column("Scaling"),
    ]
    yield Table("Penalty prices as applied", columns, rows)
    names = (
        "Day",
        "Trading day",
        "Run type",
        "Max offer",
        "Event day",
        "Binding points",
        "Synthetic",
    )
    listed_days = [
        (
            d.name,
            d.trading_day,
            d.run_type,
            d.max_offer,
            d.is_event,
            k in results.binding,
            d.synthetic,
        )
        for k, d in days.items()
    ]
    yield Sheet(Table("Days", [*map(Column, names)], listed_days))
