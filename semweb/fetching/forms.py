from datetime import timedelta
from typing import Any

from django import forms
from django.utils import timezone

from pricing.fetching.catalogue import KINDS, reports_for
from pricing.markets import IMBALANCE
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import DateInput

_ABOUT = {
    "prices": "Prices: five-minute and half-hour imbalance prices",
    "stacks": "Stacks: the accepted bids and offers behind each price",
    "offers": "Offers: units' offers and forecasts, which make a day to solve",
    "auctions": "Auctions: day-ahead and intraday prices, who traded, and the curves",
    "forecasts": "Forecasts: load and wind, as they stood at each day-ahead auction",
    "units": "Units: the register of units and their owners",
}


class KindsForm(forms.Form):
    what = forms.MultipleChoiceField(
        label="Reports",
        choices=list(_ABOUT.items()),
        initial=KINDS,
        widget=forms.CheckboxSelectMultiple,
        error_messages={"required": "Choose at least one kind of report."},
    )


class FetchForm(KindsForm):
    first_day = forms.DateField(label="From", widget=DateInput)
    last_day = forms.DateField(label="To", widget=DateInput)

    def __init__(self, data: Any = None) -> None:
        today = IMBALANCE.trading_day(timezone.now())
        super().__init__(data, initial={"first_day": today - timedelta(days=1), "last_day": today})

    def clean(self) -> None:
        if not self.errors:
            with refusals_on(self):
                reports_for(*(self.cleaned_data[key] for key in ("first_day", "last_day", "what")))


class DigestForm(forms.Form):
    email = forms.EmailField(label="Your mail address", max_length=254, required=False)
