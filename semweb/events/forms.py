from typing import Any, get_args

from django import forms

from pricing.investigations.results import Verdict
from pricing.market.run import EventKind
from scheduler.day.rows import RunType
from scheduler.settings import SOLVER_NAMES
from semweb.events.selection import NOT_INVESTIGATED, ORDERS, SOURCES, Selection
from semweb.ui.forms import DateInput
from semweb.ui.labels import label

CHOICES: dict[str, dict[str, str]] = {
    "kind": {kind: label(kind) for kind in get_args(EventKind)},
    "source": SOURCES,
    "run_type": {name: name for name in get_args(RunType)},
    # Under the policy, each run is stored as that of the solver which made it.
    "solver": {name: label(name) for name in SOLVER_NAMES if name != "policy"},
    "verdict": {name: label(name) for name in (*get_args(Verdict), NOT_INVESTIGATED)},
    "order": ORDERS,
}


def _choice(name: str, anything: str = "Any") -> forms.ChoiceField:
    return forms.ChoiceField(choices={"": anything} | CHOICES[name], required=False)


class SelectionForm(forms.Form):
    first = forms.DateField(label="From", required=False, widget=DateInput())
    last = forms.DateField(label="To", required=False, widget=DateInput())
    kind = _choice("kind")
    source = _choice("source", "Published and ours")
    threshold = forms.FloatField(
        label="High price above",
        required=False,
        min_value=-1e9,
        max_value=1e9,
        widget=forms.NumberInput({"placeholder": "500"}),
    )
    run_type = _choice("run_type")
    solver = _choice("solver")
    verdict = _choice("verdict")
    order = forms.ChoiceField(choices=ORDERS, required=False)
    series = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def clean(self) -> dict[str, Any]:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and last < first:
            self.add_error("last", "This is before the first date.")
        return self.cleaned_data

    def selection(self) -> Selection:
        """From the fields that are valid. The others show their errors."""
        self.is_valid()
        return Selection(**{k: v for k, v in self.cleaned_data.items() if v not in ("", None)})
