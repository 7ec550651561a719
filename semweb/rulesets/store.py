"""Making a rule set. None is ever changed or removed: a later one takes over."""

from datetime import date

from django.db import IntegrityError, transaction

from pricing.rules import Rules
from scheduler.errors import InputError
from semweb.accounts.log import record
from semweb.accounts.models import User
from semweb.rulesets.models import RuleSet, built_in


@transaction.atomic
def create_rule_set(
    name: str, rules: Rules, applies_from: date | None, *, user: User | None, note: str = ""
) -> RuleSet:
    taken = InputError(f"A rule set is already called “{name}”. Choose another name.")
    if name == built_in().name:
        raise taken
    try:
        rule_set = RuleSet.objects.create(
            name=name,
            applies_from=applies_from,
            note=note,
            rules_json=rules.model_dump(mode="json"),
            author=user,
        )
    except IntegrityError:
        raise taken from None
    since = f", in force from {applies_from}" if applies_from else ""
    url = rule_set.get_absolute_url()
    record(user, "rule_set.created", f"Created rule set “{name}”{since}", url=url)
    return rule_set
