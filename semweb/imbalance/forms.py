from collections.abc import Iterator
from typing import Any

import django_filters
from django import forms
from django.db.models import QuerySet
from django.http import QueryDict

from pricing.imbalance.period import PricedPeriod
from pricing.imbalance.what_if import StackChanges
from pricing.markets import IMBALANCE
from pricing.wording import formats
from pricing.wording.phrases import listed
from semweb.prices.models import ImbalanceDay
from semweb.rulesets.forms import fields_of
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import DateInput

_TICKS = {
    "flip_so_flag": "the system operator flag of {} flipped",
    "flip_non_marginal_flag": "the non-marginal flag of {} flipped",
    "remove": "{} removed",
}
_IN_FORCE = [("on", "In force"), ("off", "Not in force")]
_CHOICES = {
    "on": "{} in force",
    "off": "{} not in force",
    "tag": "Mod_06_18 in force",
    "backup": "Mod_06_18 not in force",
    "backup_period": "the back-up price for an all-flagged period alone",
    "flags": "flagging and tagging",
    "simple_niv": "simple NIV tagging",
}


class ImbalanceDayFilter(django_filters.FilterSet):  # type: ignore[misc]
    first = django_filters.DateFilter("trading_day", "gte", label="From", widget=DateInput)
    last = django_filters.DateFilter("trading_day", "lte", label="To", widget=DateInput)
    having = django_filters.ChoiceFilter(
        label="With",
        method="filter_having",
        empty_label="Anything",
        choices=[
            ("spike", "A spike"),
            ("all_flagged", "An all-flagged period"),
            ("differing", "A difference from published"),
            ("unpriced", "A period with no price"),
        ],
    )

    def filter_having(self, days: QuerySet[ImbalanceDay], name: str, value: str) -> Any:
        return days.filter(**{f"{value}_count__gt": 0})


class WhatIfForm(forms.Form):
    """Read from the query string, so that a what-if can be shared. What it omits stays as it was.

    Once valid, `changed` is the period under the changes, or None if there are none.
    """

    def __init__(self, query: QueryDict, period: PricedPeriod) -> None:
        self.period = period
        self.changed: PricedPeriod | None = None
        self._usual = dict(period.applied)
        del self._usual["cap_rule"]  # The form shows the cap itself.
        data = query.copy()
        for name, value in self._usual.items():
            data.setdefault(name, "" if value is None else str(value).removesuffix(".0"))
        super().__init__(data)
        self.fields.update({n: f for n, f in fields_of("imbalance").items() if n in self._usual})
        self.fields["price_cap"].help_text = "PCAP, per MWh."
        for name in "mod_09_19", "mod_01_20":
            field = self.fields[name]
            self.fields[name] = forms.ChoiceField(
                choices=_IN_FORCE, label=field.label, help_text=field.help_text
            )
        self.fields["qpar_mwh"].widget.attrs["placeholder"] = formats.number(period.figures["qpar"])
        self.fields["backup_price"] = forms.FloatField(
            required=False,
            min_value=-1e9,
            max_value=1e9,
            label="Back-up price",
            help_text="Default: as published, if it was.",
        )
        self._names = {a["id"]: a["unit"] for a in period.actions + period.dropped}
        for name in _TICKS:
            self.fields[name] = forms.TypedMultipleChoiceField(
                choices=list(self._names.items()), coerce=int, required=False
            )

    def clean(self) -> None:
        for name in _TICKS:
            if self.errors.pop(name, None):
                self.add_error(None, "The address names an action that this period does not have.")
        if not self.errors and self.changes_in_words:
            changes = {name: self.cleaned_data[name] for name in (*_TICKS, "backup_price")}
            with refusals_on(self):
                self.changed = self.period.what_if(StackChanges(**changes), self._parameters)

    def parameter_fields(self) -> Iterator[forms.BoundField]:
        return (field for field in self if field.name not in _TICKS)

    def ticked(self, action: int) -> dict[str, bool]:
        return {name: action in self.cleaned_data.get(name, ()) for name in _TICKS}

    @property
    def changes_in_words(self) -> str:
        changes = [
            text.format(listed(list(dict.fromkeys(self._names[action] for action in actions))))
            for name, text in _TICKS.items()
            if (actions := self.cleaned_data[name])
        ]
        for name, value in self._parameters.items():
            if value in _CHOICES:
                changes.append(_CHOICES[value].format(self.fields[name].label))
            else:
                figure = "as published" if value is None else f"at {formats.number(value)}"
                title = str(self.fields[name].label).replace("Imbalance price", "the")
                changes.append(f"{title} {figure}")
        if (backup := self.cleaned_data["backup_price"]) is not None:
            changes.append(f"a back-up price of {formats.amount(backup, IMBALANCE.currency)}")
        return listed(changes) if changes else ""

    @property
    def _parameters(self) -> dict[str, Any]:
        given = {name: self.cleaned_data[name] for name in self._usual}
        return {name: value for name, value in given.items() if value != self._usual[name]}
