from typing import get_args

from django import forms

from pricing.events.kinds import KINDS, PRICE_KINDS
from pricing.findings.published.answer import CAUSES
from pricing.investigations.results import Verdict
from pricing.published.roles import RUN_TYPES
from pricing.wording.labels import label
from scheduler.day.rows import RunType
from scheduler.settings import SOLVER_NAMES
from semweb.events.selection import NOT_INVESTIGATED, ORDERS, SOURCES, Selection
from semweb.ui.forms import DatesForm

CHOICES: dict[str, dict[str, str]] = {
    "kind": {kind: label(kind) for kind in KINDS},
    "cause": CAUSES,
    "source": SOURCES,
    "run_type": {name: f"{name}, {RUN_TYPES[name]}" for name in get_args(RunType)},
    # Under the policy, each run is stored as that of the solver which made it.
    "solver": {name: label(name) for name in SOLVER_NAMES if name != "policy"},
    "verdict": {name: label(name) for name in (*get_args(Verdict), NOT_INVESTIGATED)},
    "order": ORDERS,
    "draw": {"all": "Every price"},
}


def _choice(name: str, anything: str = "Any") -> forms.ChoiceField:
    return forms.ChoiceField(choices={"": anything} | CHOICES[name], required=False)


class SelectionForm(DatesForm):
    kind = _choice("kind")
    cause = _choice("cause")
    source = _choice("source", "Published and ours")
    threshold = forms.FloatField(
        label="High price above",
        required=False,
        min_value=-1e9,
        max_value=1e9,
        widget=forms.NumberInput({"placeholder": "As the rules say"}),
    )
    unusual = forms.ChoiceField(
        label="Unusual prices", choices={"": "Shown", "no": "Left out"}, required=False
    )
    run_type = _choice("run_type")
    solver = _choice("solver")
    verdict = _choice("verdict")
    order = forms.ChoiceField(choices=ORDERS, required=False)
    draw = _choice("draw", "The main price")
    series = forms.IntegerField(required=False, widget=forms.HiddenInput)

    def leave_out_runs(self) -> None:
        """For a site that has only published prices."""
        for name in ("source", "solver", "verdict"):
            if not self.data.get(name):
                del self.fields[name]
        kind = self.fields["kind"]
        assert isinstance(kind, forms.ChoiceField)
        kind.choices = {"": "Any"} | {name: label(name) for name in PRICE_KINDS}

    def selection(self) -> Selection:
        """From the fields that are valid. The others show their errors."""
        self.is_valid()
        given = {k: v for k, v in self.cleaned_data.items() if v not in ("", None)}
        given["unusual"] = "unusual" not in given
        return Selection(**given)


class LimitsForm(forms.Form):
    cap = forms.FloatField(required=False, min_value=-1e9, max_value=1e9)
    floor = forms.FloatField(required=False, min_value=-1e9, max_value=1e9)
