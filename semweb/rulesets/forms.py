"""A form with a field for every market parameter, built from the fields of `Rules`."""

import re
from collections.abc import Iterator
from typing import Any, Literal, get_args, get_origin

from django import forms

from pricing.rules import Rules
from pricing.rules.parameters import Parameter, parameters
from pricing.wording.labels import label
from scheduler.settings import SLACK_NAMES
from semweb.rulesets import words
from semweb.rulesets.models import RuleSet
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import DateInput
from semweb.ui.kept_file import KeptFileField

_NUMBER = r"((?:\d{1,3}(?:,\d{3})+|\d+)(?:\.\d+)?(?:e[+-]?\d+)?)"
_STEP = re.compile(rf"{_NUMBER}\s*(?:MWh?)?\s*(?:at|@|:)\s*€?{_NUMBER}", re.IGNORECASE)


class _CurveField(forms.CharField):
    def prepare_value(self, value: Any) -> Any:
        return (words.value_in_words(value) if value else "") if isinstance(value, list) else value

    def clean(self, value: Any) -> list[dict[str, float]]:
        steps = []
        for text in filter(None, map(str.strip, super().clean(value).split(";"))):
            if not (step := _STEP.fullmatch(text)):
                raise forms.ValidationError(
                    f"“{text}” is not a step. Write a quantity and a price, as in "
                    "50 at 2000; 100 at 5000."
                )
            quantity, price = (float(part.replace(",", "")) for part in step.groups())
            steps.append({"quantity": quantity, "price": price})
        return steps


class _NumberField(forms.FloatField):
    def prepare_value(self, value: Any) -> Any:
        return repr(value).removesuffix(".0") if isinstance(value, float) else value


def _field(parameter: Parameter) -> forms.Field:
    kind = parameter.field.annotation
    text: dict[str, Any] = {"label": parameter.title, "help_text": parameter.field.description}
    if parameter.path.startswith("penalties."):
        text["help_text"] = ""  # The table that holds them explains its columns.
    if kind is bool:
        return forms.BooleanField(required=False, **text)
    if get_origin(kind) is Literal:
        choices = [(name, label(name)) for name in get_args(kind) if name != "policy"]
        return forms.ChoiceField(choices=choices, **text)
    if get_origin(kind) is tuple:
        return _CurveField(required=False, **text)
    return _NumberField(required=type(None) not in get_args(kind), **text)


def fields_of(record: str) -> dict[str, forms.Field]:
    """A field for each parameter of one of the records within `Rules`, by its own name."""
    within = (p for p in parameters() if p.path.startswith(f"{record}."))
    return {parameter.path.partition(".")[2]: _field(parameter) for parameter in within}


class RulesForm(forms.Form):
    """Starts from some rules. Once valid, `rules` holds those that were typed."""

    use_required_attribute = False  # A browser cannot point at a field in a closed group.

    def __init__(self, data: Any, start: Rules, base: Rules | None = None) -> None:
        super().__init__(data, initial={p.path: p.value_in(start) for p in parameters()})
        self.rules = start
        self.base = base or start
        self.fields.update({parameter.path: _field(parameter) for parameter in parameters()})

    def clean(self) -> None:
        with refusals_on(self):
            self.rules = self.base.changed(self.cleaned_data)

    def penalty_rows(self) -> Iterator[dict[str, Any]]:
        for slack in SLACK_NAMES:
            parts = ("factor", "enabled", "steps")
            yield {"slack": slack, "fields": [self[f"penalties.{slack}.{part}"] for part in parts]}

    def groups(self) -> Iterator[dict[str, Any]]:
        """Today's market first. A group starts open if it holds a change or an error."""
        grouped = words.grouped()
        for title, hint in words.HINTS.items():
            fields = [self[parameter.path] for parameter in grouped[title]]
            changed = any(p.value_in(self.rules) != p.value_in(self.base) for p in grouped[title])
            wrong = self.non_field_errors() or any(field.errors for field in fields)
            yield {
                "title": title,
                "hint": hint,
                "fields": fields,
                "open": changed or wrong,
                "is_penalties": title == words.PENALTIES,
            }


class RuleSetForm(forms.ModelForm[RuleSet]):
    file = KeptFileField(
        required=False,
        label="Rules file",
        help_text="Optional: JSON, as --rules takes it. It replaces all the values below.",
    )

    class Meta:
        model = RuleSet
        fields = ["name", "applies_from", "note"]
        widgets = {"applies_from": DateInput, "note": forms.Textarea({"rows": 2})}
