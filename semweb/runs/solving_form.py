"""The solver, gap and time limit, as every form that starts a solve asks for them."""

from typing import Any

from django import forms

from pricing.wording.labels import choices
from scheduler.settings import SOLVER_NAMES, SolveOptions

_USUAL = SolveOptions()


def typed(value: float) -> str:
    """A field's first value as a person would type it: 300, not 300.0."""
    return f"{value:.12g}"


class SolvingForm(forms.Form):
    solver = forms.ChoiceField(choices=choices(SOLVER_NAMES), initial=_USUAL.solver)
    gap_percent = forms.FloatField(
        label="Gap, %", min_value=0, max_value=100, initial=typed(100 * _USUAL.gap)
    )
    time_limit_seconds = forms.FloatField(
        label="Time limit, s",
        min_value=1,
        max_value=86_400,
        initial=typed(_USUAL.time_limit_seconds),
        help_text="For each solve.",
    )

    @staticmethod
    def initial_of(options: SolveOptions) -> dict[str, Any]:
        return {
            "solver": options.solver,
            "gap_percent": typed(100 * options.gap),
            "time_limit_seconds": typed(options.time_limit_seconds),
        }

    def solving_fields(self) -> list[Any]:
        return [self[name] for name in SolvingForm.base_fields]

    def options(self) -> SolveOptions:
        given = self.cleaned_data
        return SolveOptions(
            solver=given["solver"],
            # Rounded, or 0.07% would not equal the 0.0007 of an earlier run.
            gap=round(given["gap_percent"] / 100, 12),
            time_limit_seconds=given["time_limit_seconds"],
        )
