import pytest

from pricing.imbalance.explain import explain
from pricing.imbalance.prices import price_stacks
from pricing.rules.imbalance import ImbalanceRules
from tests.pricing.imbalance.support import ALL_FLAGGED, BALANCED, SHORT, START, stacks_of


def explained(day, rules=None, **figures):
    rules = ImbalanceRules(**rules or {})
    return explain(price_stacks(stacks_of(day, **figures), rules), START, rules)


def test_the_steps_lead_down_to_the_actions_that_set_the_price():
    explanation = explained({0: [*SHORT, ("E", 70, 0.1, 1)]})
    text = " ".join(step.text for step in explanation.steps)
    for words in (
        "leaves out 1 smaller action: E at €70.00",
        "Offers of 14 MWh less bids of 2 MWh give a QNIV of 12 MWh",
        "PMEA is €80.00, the highest unflagged price: C at €80.00",
        "replaces 1 price above it: D at €300.00",
        "3 MWh of flagged offers is restored, cheapest first",
        "/ 10.000 = €71.00",
        "incomplete, with 1 of its 6 periods",
    ):
        assert words in text
    assert [(s.unit, s.contribution) for s in explanation.shares] == [
        ("B", 15),
        ("C", 32),
        ("D", 24),
    ]
    assert "C's offer at €80.00 accounts for €32.00 of it" in explanation.finding


@pytest.mark.parametrize(
    ("day", "rules", "figures", "finding"),
    [
        ({0: BALANCED}, {}, {}, "no price: bids and offers cancel out"),
        ({0: BALANCED}, {}, {"backup_price": 55}, "€55.00/MWh, the back-up price"),
        ({0: BALANCED}, {}, {"backup_price": 55, "scarcity_price": 900}, "€900.00/MWh, the admin"),
        ({0: SHORT}, {"dmat_mwh": 50}, {}, "no action is left"),
        ({0: ALL_FLAGGED}, {}, {}, "Mod_06_18 applied"),
        ({0: ALL_FLAGGED}, {"all_flagged": "backup"}, {}, "without Mod_06_18 pricing fails"),
        ({0: SHORT, 5: ALL_FLAGGED}, {"all_flagged": "backup"}, {}, "its whole half hour"),
        ({0: [("A", -40, -20, 1)]}, {}, {}, "20 MWh long and A's bid at \u2212€40.00 set it."),
    ],
)
def test_every_outcome_is_stated(day, rules, figures, finding):
    explanation = explained(day, rules, **figures)
    assert finding in explanation.finding
    assert not any("nan" in step.text for step in explanation.steps)
