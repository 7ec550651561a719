"""The tie-breaking adder's precision."""

from pricing.penalties.annual_review import SIGNIFICANT_FIGURES
from pricing.wording.formats import number, price, price_unit
from semweb.reports.results import Results
from semweb.ui.papers import Blocks, Conclusion
from semweb.ui.tables import Column, Table

TITLE = "The tie-breaking adder"


def write(results: Results) -> Blocks:
    check, rules, currency = results.adder, results.report.rules, results.currency
    scaled = (
        "multiplied by 5 times the max offer" if rules.scale_tie_breaking_adder else "as written"
    )
    yield (
        "The adder separates offers that have the same price. It should be as small as it can be "
        f"and still show in costs that the operator's software records to {SIGNIFICANT_FIGURES} "
        f"significant figures. It is applied {scaled}."
    )
    rows = []
    for level in sorted({check.highest_price, 9_999.99, 99_999.99}):
        plain, added = (f"{x:,.{SIGNIFICANT_FIGURES}g}" for x in (level, level + check.applied))
        what = "The cap or the dearest offer" if level == check.highest_price else "For comparison"
        rows.append(
            (what, level, level + check.applied, float(added.replace(",", "")), plain != added)
        )
    unit = price_unit(currency)
    columns = [Column("Case"), Column("Price", unit, 2), Column("With the adder", unit, 4)]
    columns += [Column("As recorded", unit, 4), Column("The adder shows")]
    yield Table("The adder at seven significant figures", columns, rows)
    reach = "With no adder, ties are not broken."
    if check.resolved_below:
        reach = (
            f"An adder of {number(check.applied)} shows in any price below "
            f"{price(check.resolved_below, currency)}."
        )
    yield Conclusion(
        f"{reach} It must separate prices up to {price(check.highest_price, currency)}. "
        f"Proposed for {results.report.year}: {number(check.recommended)}."
    )
