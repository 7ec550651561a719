from typing import Any

from django import forms
from django.http import QueryDict

from semweb.ui.forms import DatesForm


class LedgerForm(DatesForm):
    unit = forms.CharField(required=False, widget=forms.TextInput({"placeholder": "All"}))
    data_set = forms.ChoiceField(
        label="Data", choices={"published": "Published", "synthetic": "Synthetic"}, required=False
    )

    def __init__(self, query: QueryDict, stored: set[bool]) -> None:
        """`stored` says which MSQ there is: synthetic, real or both. The two are never added up."""
        super().__init__(query)
        self._only_synthetic = stored == {True}
        if len(stored) < 2:
            del self.fields["data_set"]

    def asked(self) -> dict[str, Any]:
        """The arguments of `uplift_ledger`, from the fields that are valid."""
        self.is_valid()
        given = self.cleaned_data
        return {
            "first": given.get("first"),
            "last": given.get("last"),
            "unit": given.get("unit", ""),
            "synthetic": self._only_synthetic or given.get("data_set") == "synthetic",
        }
