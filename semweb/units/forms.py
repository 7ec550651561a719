import django_filters
from django import forms
from django.db.models import QuerySet

from pricing.published.units import PARTICULARS
from semweb.units.models import Unit, UnitQuerySet


class UnitForm(forms.ModelForm[Unit]):
    class Meta:
        model = Unit
        fields = PARTICULARS

    def changes(self) -> dict[str, str]:
        """Only what was typed becomes the admin's word. The rest goes on following its source."""
        return {name: self.cleaned_data[name] for name in self.changed_data}


class UnitFilter(django_filters.FilterSet):  # type: ignore[misc]
    search = django_filters.CharFilter(method="matching", label="Id, name or owner")

    class Meta:
        model = Unit
        fields = ["search", "owner", "jurisdiction"]

    def matching(self, units: UnitQuerySet, name: str, text: str) -> QuerySet[Unit]:
        return units.matching(text)
