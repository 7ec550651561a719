import json
from datetime import date, timedelta
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_safe

from pricing.rules import parse_rules
from pricing.rules.parameters import differences
from pricing.wording.formats import calendar_date
from scheduler.settings import SLACK_NAMES
from scheduler.tables.sources import check_file_size
from semweb.accounts.roles import Role, current_user, role_required
from semweb.rulesets import words
from semweb.rulesets.forms import RuleSetForm, RulesForm
from semweb.rulesets.models import RuleSet, every_rule_set, find_rule_set, in_force
from semweb.rulesets.store import create_rule_set
from semweb.ui.exports import download
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted


def chosen_rule_set(request: HttpRequest, key: str) -> RuleSet | None:
    """The one that a query parameter names, if it names one."""
    text = request.GET.get(key, "")
    return find_rule_set(int(text)) if text.isdecimal() and len(text) < 18 else None


def _timeline() -> list[dict[str, Any]]:
    """Each set with the days that it covers and the set that it took over from."""
    sets = every_rule_set()
    built_in = next(at for at, rule_set in enumerate(sets) if rule_set.is_built_in)
    rows = []
    for at, rule_set in enumerate(sets):
        follower = sets[at - 1].applies_from if 0 < at <= built_in else None
        before = None if at == built_in else sets[min(at + 1, built_in)]
        rows.append(
            {
                "set": rule_set,
                "before": before,
                "period": _period(rule_set, follower),
                "changes": before
                and words.changes_in_words(differences(before.rules, rule_set.rules)),
            }
        )
    return rows


def _period(rule_set: RuleSet, follower: date | None) -> str:
    start = rule_set.applies_from
    if rule_set.is_built_in:
        return f"to days before {calendar_date(follower)}" if follower else "to every day"
    if start is None:
        return "only where it is chosen"
    if follower == start:
        return "to no day, since a newer set has the same date"
    end = f"to {calendar_date(follower - timedelta(days=1))}" if follower else "onwards"
    return f"from {calendar_date(start)} {end}"


@require_safe
def rule_sets(request: HttpRequest) -> HttpResponse:
    context = {"rows": _timeline(), "today": in_force(timezone.localdate())}
    return render(request, "rulesets/list.html", context)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    timeline = _timeline()
    if not (row := next((row for row in timeline if row["set"].pk == pk), None)):
        raise Http404
    rules = row["set"].rules
    if request.GET.get("export") == "json":
        return download(
            json.dumps(rules.model_dump(mode="json"), indent=2),
            f"{row['set'].name}.json",
            "application/json",
        )
    other = chosen_rule_set(request, "against") or row["before"]
    changes = differences(other.rules, rules) if other else []
    changed = {change.parameter.path for change in changes}
    groups = {
        title: [
            (parameter, words.value_in_words(parameter.value_in(rules)), parameter.path in changed)
            for parameter in members
        ]
        for title, members in words.grouped().items()
        if title != words.PENALTIES
    }
    penalties = [
        {
            "slack": slack,
            "changed": other and other.rules.penalties[slack] != rules.penalties[slack],
            **{
                part: words.value_in_words(value)
                for part, value in rules.penalties[slack].model_dump(mode="json").items()
            },
        }
        for slack in SLACK_NAMES
    ]
    context = row | {
        "other": other,
        "others": [item["set"] for item in timeline if item is not row],
        "differences": other and words.changes_table(changes, other.name, row["set"].name),
        "groups": groups,
        "penalties": penalties,
    }
    return render(request, "rulesets/detail.html", context)


@role_required(Role.ADMIN)
@require_http_methods(["GET", "POST"])
def create(request: HttpRequest) -> HttpResponse:
    start = chosen_rule_set(request, "from") or in_force(timezone.localdate())
    data = posted(request)
    form = RuleSetForm(data, request.FILES or None)
    rules_form = RulesForm(data, start.rules)
    if form.is_valid() and ((file := form.cleaned_data.pop("file")) or rules_form.is_valid()):
        with refusals_on(form):
            if file:
                check_file_size(file.name, file.size)
            rules = parse_rules(file.read(), file.name) if file else rules_form.rules
            made = create_rule_set(rules=rules, user=current_user(request), **form.cleaned_data)
            messages.success(request, "The rule set is stored. Runs that exist are unchanged.")
            return redirect(made)
    context = {"form": form, "rules_form": rules_form, "start": start}
    return render(request, "rulesets/create.html", context)
