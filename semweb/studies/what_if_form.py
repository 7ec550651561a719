"""The form that makes a scenario: a section for each kind of change, any of them left empty."""

from typing import Any, NamedTuple

from django import forms
from django.http import QueryDict

from pricing.investigations.what_if import Change, read_changes
from pricing.wording import formats
from pricing.wording.phrases import time_of
from scheduler.day import Day
from semweb.runs.models import StoredRun
from semweb.studies.forms import DayStudyForm
from semweb.ui.form_errors import refusals_on


class Section(NamedTuple):
    kind: str
    title: str
    hint: str
    subject: str | None  # What the change is to: a unit or an interconnector.
    amounts: dict[str, tuple[str, float]]  # The label and least value of each.


def _sections(day: Day) -> list[Section]:
    percent = {"percent": ("Change, %", -100.0)}
    price = formats.price_unit(day.day.currency)
    sections = [
        Section(
            *("demand", "Demand", "Raise or lower Schedule Demand.", None),
            {"add_mw": ("Add, MW", -1e9)} | percent,
        ),
        Section(
            *("availability", "A unit's availability", "At 0 MW the unit is out.", "unit"),
            {"max_mw": ("Available, MW", 0)},
        ),
        Section(
            *("offers", "A unit's offers", "Moves the price of every step.", "unit"),
            {"add_price": (f"Add, {price}", -1e9)} | percent,
        ),
        Section(
            *("capacity", "Transfer capacity", "Nominations stay as they were.", "interconnector"),
            {"max_import_mw": ("Import, MW", 0), "max_export_mw": ("Export, MW", 0)},
        ),
        Section(
            *("ramp", "Interconnector ramp", "For the whole horizon.", "interconnector"),
            {"ramp_mw_per_min": ("Ramp, MW/min", 0)},
        ),
    ]
    return [s for s in sections if s.subject != "interconnector" or day.interconnectors]


class WhatIfForm(DayStudyForm):
    title = forms.CharField(max_length=120, required=False, help_text="Default: the changes.")

    def __init__(self, data: QueryDict | None, day: Day, like: StoredRun | None) -> None:
        initial = None
        if like:  # A published commitment could not follow the change.
            solver = "mip" if like.solver == "published" else like.solver
            initial = self.initial_of(like.options) | {"solver": solver}
        super().__init__(data, initial=initial)
        self.day, self.sections = day, _sections(day)
        self.changes: list[Change] = []
        for section in self.sections:
            self.fields |= {f"{section.kind}_{k}": v for k, v in self._fields(section).items()}

    def _fields(self, section: Section) -> dict[str, forms.Field]:
        day, fields = self.day, dict[str, forms.Field]()
        if section.subject:
            names = [(link.interconnector,) * 2 for link in day.interconnectors]
            if section.subject == "unit":
                names = [
                    (unit.unit, f"{unit.unit} ({formats.mw(unit.max_mw)})") for unit in day.units
                ]
            fields[section.subject] = forms.ChoiceField(
                label=section.subject.capitalize(), choices=[("", "None"), *names], required=False
            )
        for name, (label, least) in section.amounts.items():
            fields[name] = forms.FloatField(
                label=label, min_value=least, max_value=1e6, required=False
            )
        if section.kind != "ramp":
            periods = range(1, day.periods + 1)
            ends = [(p, time_of(day, p + 1)) for p in periods[:-1]]
            for name, label, options in (
                (
                    "first_period",
                    "From",
                    [("", "The start"), *((p, time_of(day, p)) for p in periods)],
                ),
                ("last_period", "Until", [("", "The end"), *ends]),
            ):
                fields[name] = forms.TypedChoiceField(
                    label=label, choices=options, coerce=int, empty_value=None, required=False
                )
        return fields

    def groups(self) -> list[tuple[Section, list[Any]]]:
        return [
            (section, [field for field in self if field.name.startswith(f"{section.kind}_")])
            for section in self.sections
        ]

    def clean(self) -> None:
        for section in self.sections:
            prefix = f"{section.kind}_"
            given = {
                name.removeprefix(prefix): value
                for name, value in self.cleaned_data.items()
                if name.startswith(prefix) and value not in (None, "")
            }
            if not given or any(name.startswith(prefix) for name in self.errors):
                continue
            if not given.keys() & section.amounts:
                self.add_error(prefix + next(iter(section.amounts)), "Give an amount.")
            elif section.subject and section.subject not in given:
                self.add_error(prefix + section.subject, f"Choose the {section.subject}.")
            else:
                with refusals_on(self):
                    self.changes += read_changes([given | {"kind": section.kind}])
        if not (self.changes or self.errors):
            raise forms.ValidationError("Make at least one change.")
