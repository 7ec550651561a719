from datetime import date
from typing import Any

from django import forms
from django.http import QueryDict

from pricing.published.date_range import DateRange
from scheduler.errors import InputError
from semweb.accounts.models import LONGEST_TEXT
from semweb.prices.history import months_with_prices
from semweb.ui.forms import DatesForm


class RangeForm(DatesForm):
    """A named period, or else two dates. With neither, the latest month that has prices."""

    period = forms.CharField(required=False, widget=forms.Select())
    data_set = forms.ChoiceField(
        label="Prices", choices=[("real", "Real"), ("synthetic", "Synthetic")], required=False
    )

    def __init__(self, data: QueryDict) -> None:
        super().__init__(data)
        months = {kind: months_with_prices(synthetic=kind) for kind in (False, True)}
        self.has_both = all(months.values())
        asked = data.get("data_set")
        self.synthetic = asked == "synthetic" if asked else bool(months[True] and not months[False])
        self.months = months[self.synthetic]
        self.fields["period"].widget.choices = [("", "Choose one"), *_periods(self.months)]

    def clean(self) -> dict[str, Any]:
        given = super().clean()
        first, last = given.get("first"), given.get("last")
        try:
            if self.errors:
                return given
            if given["period"]:
                given["days"] = DateRange.named(given["period"])
            elif first and last:
                given["days"] = DateRange.checked(first, last)
            elif first or last:
                self.add_error("last" if first else "first", "Give both dates.")
            elif self.months:
                given["days"] = DateRange.of_months(self.months[-1], 1)
        except InputError as error:
            self.add_error("period" if given["period"] else "first", str(error))
        return given

    @property
    def days(self) -> DateRange | None:
        return self.cleaned_data.get("days") if self.is_valid() else None


def _periods(months: list[date]) -> list[tuple[str, list[tuple[str, str]]]]:
    latest = [month for month in months[::-1] if 1900 <= month.year <= 2200]
    keys = {
        "Quarters": (f"{month.year}-Q{(month.month + 2) // 3}" for month in latest),
        "Years": (str(month.year) for month in latest),
        "Months": (f"{month:%Y-%m}" for month in latest),
    }
    return [
        (group, [(key, str(DateRange.named(key))) for key in dict.fromkeys(own)])
        for group, own in keys.items()
    ]


class TextForm(forms.Form):
    text = forms.CharField(
        label="Your text",
        help_text="It goes into the note as its commentary.",
        max_length=LONGEST_TEXT,
        required=False,
        widget=forms.Textarea({"rows": 5}),
    )
