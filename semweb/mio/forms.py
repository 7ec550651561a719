from collections.abc import Iterator
from typing import Any

from django import forms

from pricing.rules.mio import MioRules
from semweb.mio.variants import EXTRAS, MOST_EXTRAS
from semweb.rulesets.forms import fields_of


class ComparisonForm(forms.Form):
    extras = forms.MultipleChoiceField(
        label="Also compare",
        choices=[(key, name) for key, (name, _) in EXTRAS.items()],
        widget=forms.CheckboxSelectMultiple({"class": "choices"}),
        required=False,
        help_text=f"Up to {MOST_EXTRAS}. Each changes one thing in the shared options.",
    )

    use_required_attribute = False  # A browser cannot point at a field in a closed group.

    def __init__(self, data: Any, options: MioRules, extras: list[str]) -> None:
        super().__init__(data, initial=options.model_dump() | {"extras": extras})
        self.fields.update(fields_of("mio"))
        self.fields["rule"].label = "Price rule of the further options"

    def option_fields(self) -> Iterator[forms.BoundField]:
        return (self[name] for name in MioRules.model_fields)

    @property
    def options(self) -> dict[str, Any]:
        return {name: self.cleaned_data[name] for name in MioRules.model_fields}
