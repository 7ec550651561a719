"""An investigation outlives its series, and finds it again if it is loaded again."""

from typing import Any

from django.db.models.signals import post_save, pre_delete
from django.dispatch import receiver

from semweb.investigations.models import FurtherPeriod, StoredInvestigation
from semweb.prices.models import Series


@receiver(pre_delete, sender=Series)
def _remember_series(instance: Series, **kwargs: Any) -> None:
    for model in StoredInvestigation, FurtherPeriod:
        model.objects.filter(series=instance).update(removed_series=str(instance))


@receiver(post_save, sender=Series)
def _rejoin_series(instance: Series, **kwargs: Any) -> None:
    periods = FurtherPeriod.objects.filter(series=None, removed_series=str(instance))
    periods.update(series=instance, removed_series="")
    studies = StoredInvestigation.objects.all()
    for study in studies.filter(series=None, removed_series=str(instance)):
        if not studies.filter(series=instance, start_time=study.start_time).exists():
            studies.filter(pk=study.pk).update(series=instance, removed_series="")
