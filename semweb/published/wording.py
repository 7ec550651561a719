"""A published price's answer in words."""

from datetime import timedelta
from typing import NamedTuple

from pricing.findings.causes import Lead, about, recovery, uplift_share
from pricing.published.attribution import AttributedSpell, Attribution
from pricing.published.roles import RUN_TYPES
from pricing.published.uplift_fit import MOST_SPELLS, TOLERANCE
from pricing.wording import formats, labels
from pricing.wording.phrases import counted, listed
from semweb.published.facts import Answer, Balancing

_CENT = 0.011
_SLIVER_MWH = 0.17  # The usual DMAT: no action in the stack is smaller.


class NextStep(NamedTuple):
    need: str  # "shadow_price", "msq", "offers" or "stack".
    title: str
    upload: str
    why: str


def title(answer: Answer) -> str:
    """Such as "High price on 8 Apr 2011 at 08:00"."""
    when = f"{formats.calendar_date(answer.start_time)} at {formats.clock(answer.start_time)}"
    return f"{labels.label(answer.kind) if answer.kind else 'Price'} on {when}"


def tone(answer: Answer) -> labels.Tone:
    return labels.tone(answer.kind) if answer.kind else "info"


def lead(answer: Answer) -> Lead:
    if period := answer.decisive:
        return _balancing_lead(answer, period)
    if answer.cause == "uplift":
        return _uplift_lead(answer)
    if answer.cause == "shadow_price":
        return _shadow_lead(answer)
    price = formats.amount(answer.price)
    if answer.day.market.name == "sem":
        why = "Without the shadow price, the published data cannot say how much of it is uplift."
    else:
        why = "Nothing that is stored says how it was formed."
    return Lead("Unknown", f"The price was {price}. {why}")


def cause_note(answer: Answer) -> str:
    """A few words for a table, to go with the cause."""
    if period := answer.decisive:
        if period.took_backup:
            return "Back-up price"
        return f"System {_imbalance(period.qniv_mwh)}" if period.qniv_mwh else ""
    if answer.cause != "uplift" or answer.attribution is None:
        return ""
    if not answer.spells:
        return "Unexplained"
    spell = answer.spells[0]
    return spell.unit + (
        f" or {counted(len(spell.alternatives), 'other')}" * bool(spell.alternatives)
    )


def _uplift_lead(answer: Answer) -> Lead:
    assert answer.shadow is not None
    share = uplift_share(answer.price, answer.shadow, answer.kind == "price_cap")
    shadow = formats.amount(answer.shadow)
    if answer.attribution is None:
        return Lead(
            "Uplift",
            f"{share} The shadow price was {shadow}, and the rest paid for the start and no-load "
            "costs of some unit.",
        )
    fit, *details = _fit_sentences(answer)
    return Lead(
        "Uplift" if answer.spells else "Uplift, unexplained", f"{share} {fit}", tuple(details)
    )


def _fit_sentences(answer: Answer) -> list[str]:
    assert answer.attribution is not None
    if not answer.attribution.explained:
        return [f"It is unexplained: no set of up to {MOST_SPELLS} spells fits the day's uplift."]
    if not answer.spells:
        return ["It is unexplained: this period lacks MSQ, or has two published prices."]
    first, *rest = answer.spells
    shares = [formats.money(spell.uplift[answer.place], decimals=0) for spell in answer.spells]
    if first.uplift[answer.place] > 0.99 * (answer.uplift or 0):
        return [f"It fits {_recovery(answer, first)}.", *_alternatives(first)]
    return [
        f"Of that, {shares[0]} fits {_recovery(answer, first)}.",
        *_alternatives(first),
        *(
            f"Another {formats.amount(spell.uplift[answer.place])} fits {_recovery(answer, spell)}."
            for spell in rest
        ),
    ]


def _recovery(answer: Answer, spell: AttributedSpell) -> str:
    return recovery(spell, answer.minutes / 60, answer.periods)


def _alternatives(spell: AttributedSpell) -> list[str]:
    if not (others := spell.alternatives):
        return []
    names = listed(others) if len(others) <= 4 else f"{len(others)} other units"
    verb = "fits" if len(others) == 1 else "fit"
    return [f"{names} {verb} as well. {spell.unit} is named for its closer fit or larger output."]


def _shadow_lead(answer: Answer) -> Lead:
    assert answer.shadow is not None
    market, shadow = answer.day.market, formats.amount(answer.shadow)
    if answer.shadow >= answer.day.price_cap:
        headline = (
            f"The shadow price itself was at the cap of {shadow}. That is usually the mark of a "
            "penalty: the schedule fell short of demand, or broke another limit."
        )
    elif answer.shadow <= market.price_floor:
        headline = (
            f"The shadow price itself was at the floor of {shadow}. That is usually the mark of a "
            "penalty: the schedule had more output than it could place."
        )
    elif answer.smp is None or (answer.uplift or 0) <= TOLERANCE:
        headline = f"This {shadow} is the shadow price: what one more MWh would have cost."
        headline += "" if answer.smp is None else " None of it is uplift."
    else:
        headline = (
            f"{shadow} of this {formats.amount(answer.smp)} is the shadow price: what one more MWh "
            "would have cost."
        )
    if (answer.uplift or 0) <= TOLERANCE:
        return Lead("Shadow price", headline)
    added = f"Uplift of {formats.amount(answer.uplift)} took SMP to {formats.amount(answer.smp)}."
    fit, *details = _fit_sentences(answer) if answer.attribution else [""]
    return Lead("Shadow price", headline, (f"{added} {fit}".strip(), *details))


def _imbalance(qniv_mwh: float) -> str:
    return f"{'short' if qniv_mwh > 0 else 'long'} by {formats.mwh(abs(qniv_mwh))}"


def _balancing_lead(answer: Answer, period: Balancing) -> Lead:
    price, details = formats.amount(period.price), []
    subject = f"this {price}"
    if len(answer.balancing) > 1:
        subject = f"the {price} at {formats.clock(period.start_time)}"
        backups = sum(one.took_backup for one in answer.balancing)
        details.append(
            f"The half hour's {formats.amount(answer.price)} is the mean of its periods' prices, "
            f"of which {backups or 'none'} took the back-up price."
        )
    if period.took_backup:
        headline = (
            f"{subject[0].upper()}{subject[1:]} is the Market Back Up Price. SEMO published no "
            "imbalance price for the period, so the price comes from the ex-ante markets and not "
            "from balancing."
        )
        return Lead("Back-up price", headline, tuple(details))
    if not period.qniv_mwh:
        why = (
            "QNIV was 0."
            if period.qniv_mwh == 0
            else "No QNIV is stored, to say whether the system was short."
        )
        return Lead(
            "Unknown", f"The price was {formats.amount(answer.price)}. {why}", tuple(details)
        )
    is_short = period.qniv_mwh > 0
    if abs(period.qniv_mwh) < _SLIVER_MWH:
        details.append(
            "So small an imbalance is met by a sliver of one action, which sets the price."
        )
    if period.backup_price is not None:
        details.append(
            f"It is not the back-up price, which was {formats.amount(period.backup_price)}."
        )
    headline = f"The system was {_imbalance(period.qniv_mwh)}. {_setter(answer, period, subject)}"
    return Lead("System short" if is_short else "System long", headline.strip(), tuple(details))


def _setter(answer: Answer, period: Balancing, subject: str) -> str:
    """How the price stands to PMEA, which no action's price may pass."""
    market, price, pmea = answer.day.market, period.price or 0, period.pmea
    scarcity = period.scarcity_price
    if scarcity is not None and scarcity > market.price_floor and abs(price - scarcity) < _CENT:
        return f"The administered scarcity price set {subject}."
    if pmea is None:
        return ""
    if not market.price_floor < pmea < answer.day.price_cap:
        return (
            f"No unflagged action met that need, so PMEA stood at its limit of "
            f"{formats.amount(pmea)}, and {subject} comes from actions flagged as constrained."
        )
    action = f"{'dearest' if (period.qniv_mwh or 0) > 0 else 'cheapest'} unflagged action"
    if abs(price - pmea) < _CENT:
        return f"The {action} set {subject}: it equals PMEA."
    return (
        f"The {action} (PMEA) was at {formats.amount(pmea)}, and {subject} is the mean price of "
        "the most marginal actions that met the need."
    )


def known(answer: Answer) -> list[str]:
    """What was published, and what follows from it by arithmetic."""
    end = answer.start_time + timedelta(minutes=answer.minutes)
    when = f"From {formats.clock(answer.start_time)} to {formats.clock(end)}"
    if answer.uplift is not None:
        smp, shadow, uplift = map(formats.amount, (answer.smp, answer.shadow, answer.uplift))
        facts = [f"{when} SMP was {smp} and the shadow price {shadow}, so uplift was {uplift}."]
    else:
        facts = [f"{when} the price was {formats.amount(answer.price)}."]
    if period := answer.decisive:
        at = f" at {formats.clock(period.start_time)}" * (len(answer.balancing) > 1)
        if period.qniv_mwh is not None:
            facts.append(f"QNIV{at} was {formats.mwh(period.qniv_mwh)}.")
        if period.pmea is not None:
            facts.append(f"PMEA{at} was {formats.amount(period.pmea)}.")
        if period.took_backup:
            facts.append(f"The period{at} took the back-up price.")
    if answer.msq:
        for spell in answer.spells:
            peak_mw = formats.mw(
                max(answer.msq.msq_mw[spell.unit][spell.first_period - 1 : spell.last_period])
            )
            facts.append(f"{spell.unit} was scheduled {span(answer, spell)}, at up to {peak_mw}.")
    if found := answer.attribution:
        facts.append(
            f"Over the day, uplift added {about(found.market_paid)} to what all units were paid."
        )
    return facts


def span(answer: Answer, spell: AttributedSpell) -> str:
    if (spell.first_period, spell.last_period) == (1, answer.periods):
        return "all day"
    start, end = answer.start_of(spell.first_period), answer.start_of(spell.last_period + 1)
    return f"from {formats.clock(start)} to {formats.clock(end)}"


def inferred(answer: Answer) -> list[str]:
    if period := answer.decisive:
        if period.took_backup:
            return ["Pricing failed, or QNIV was 0. The published figures do not say which."]
        if period.pmea is None:
            return []
        return [
            "How the price was formed is read from PMEA. No unit can be named without the stack."
        ]
    said, market = [], answer.day.market
    if answer.shadow is not None and not market.price_floor < answer.shadow < answer.day.price_cap:
        said.append("A penalty is the likely cause, but an offer at that price would give it too.")
    if found := answer.attribution:
        said += _quality(answer, found)
    elif (answer.uplift or 0) > TOLERANCE:
        said.append("Some spell of operation did not earn its costs at the shadow price.")
    return said


def _quality(answer: Answer, found: Attribution) -> list[str]:
    if not found.explained:
        return [
            f"The nearest fit is out by {formats.amount(found.residual)} in its worst period, "
            "where 1.5 cent is allowed. So no unit is named.",
            "The MSQ may be of another run or lack a unit, or the uplift rules may have differed.",
        ]
    if not found.spells:
        return []
    cents = formats.number(max(100 * found.residual, 0.1), 1)
    said = [
        f"The output of {counted(len(found.spells), 'spell')}, scaled, matches the day's uplift "
        f"within {cents} cent in every period. Who recovered what follows from that fit."
    ]
    values = counted(found.distinct_values, "distinct value")
    if found.tested:
        said.append(f"The uplift has {values}, which is more than the fit was free to match.")
    else:
        said.append(
            f"The uplift has only {values}: too few to test the fit, which rests on timing."
        )
    for spell in answer.spells:
        others = listed(spell.alternatives)
        said.append(
            f"In place of {spell.unit}, these fit as well: {others}."
            if others
            else f"No other unit fits in place of {spell.unit}."
        )
    if answer.smp is not None and answer.smp >= answer.day.price_cap:
        said.append("The cap hides any uplift beyond it, so the unit may have been owed more.")
    return said


def next_step(answer: Answer) -> NextStep | None:
    """What further data would settle."""
    day = f"trading day {formats.calendar_date(answer.day.trading_day)}"
    run = f"{RUN_TYPES.get(answer.series.run_type, '')} ".lstrip()
    if answer.balancing:
        end = answer.start_time + timedelta(minutes=answer.minutes)
        return NextStep(
            "stack",
            "The stack would name the units",
            f"Upload SEMO's PUB_5MinImbalPrcSuppInfo reports for "
            f"{formats.moment(answer.start_time)} to {formats.clock(end)}.",
            "With it, the price is worked out again from each accepted bid and offer.",
        )
    if answer.day.market.name != "sem":
        return None
    if answer.cause == "unknown":
        return NextStep(
            "shadow_price",
            "The shadow price would give the cause",
            f"Upload the {run}shadow price of {day}.",
            "It splits SMP into the cost of one more MWh and uplift. With the published MSQ too, "
            "the uplift can be traced to its units.",
        )
    if answer.cause == "uplift" and answer.attribution is None:
        return NextStep(
            "msq",
            "Published MSQ would name the unit",
            f"Upload the {run}MSQ of {day}, with a row per unit and period or a column per unit.",
            "Uplift has the shape of the output that it pays for, so no offers are needed.",
        )
    settles = {
        "uplift": "give each spell's start and no-load costs, and so confirm who was paid for what",
        "shadow_price": "show which offer or penalty set the price, and whether it was avoidable",
    }[answer.cause]
    return NextStep(
        "offers",
        "Offers would settle it",
        f"Upload the {run}offers and demand of {day}.",
        f"Running the day with them would {settles}.",
    )
