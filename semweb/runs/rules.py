"""The rules that a run uses unless told otherwise, and how other rules differ from them."""

from datetime import date

from pricing.rules import Rules
from pricing.rules.parameters import differences, parameters
from semweb.rulesets.models import in_force
from semweb.rulesets.words import value_in_words


def rules_in_force(trading_day: date) -> Rules:
    return in_force(trading_day).rules


def settings_in_words(rules: Rules) -> dict[str, str]:
    """Every parameter by its name on a page, such as {"Under-generation factor": "73"}."""
    return {each.title: value_in_words(each.value_in(rules)) for each in parameters()}


def variation(rules: Rules, usual: Rules) -> str:
    """What differs from the usual rules, in a few words; "" if nothing does."""
    if rules == usual:
        return ""
    changed = [
        f"{_in_a_sentence(change.parameter.title)} {value_in_words(change.after)}"
        for change in differences(usual, rules)
    ]
    return ", ".join(changed) if len(changed) <= 2 else f"{len(changed)} rules changed"


def _in_a_sentence(title: str) -> str:
    return title if title[:2].isupper() else title[0].lower() + title[1:]
