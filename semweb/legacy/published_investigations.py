"""Up to release 1.1.0, investigations of published prices had routes and ids of their own.

Those from then answer here to their former ids. Every later one has an id above all of those, and
answers to that.
"""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.db.models import Q
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import path
from rest_framework import serializers
from rest_framework.routers import SimpleRouter

from semweb.api.records import NoteSerializer
from semweb.investigations import api, views
from semweb.investigations.filters import InvestigationFilter
from semweb.investigations.models import Note, StoredInvestigation

_PUBLISHED = StoredInvestigation.objects.listed().of_published()


def investigation_id(published_id: int) -> int | None:
    found = _PUBLISHED.filter(Q(former_id=published_id) | Q(former_id=None, pk=published_id))
    return found.values_list("pk", flat=True).first()


def _by_published_id(view: Callable[..., HttpResponse]) -> Callable[..., HttpResponse]:
    @wraps(view)
    def adapted(request: HttpRequest, pk: int) -> HttpResponse:
        return view(request, investigation_id(pk) or 0)

    return adapted


class _FormerId(serializers.IntegerField):
    def get_attribute(self, row: StoredInvestigation | Note) -> int:
        return row.former_id or row.pk


class PublishedNoteSerializer(NoteSerializer):
    id = _FormerId()


class PublishedInvestigationSerializer(api.InvestigationSerializer):
    id = _FormerId()
    investigation = serializers.IntegerField(source="pk", help_text="Its id in `investigations/`.")

    class Meta(api.InvestigationSerializer.Meta):
        fields = [*api.InvestigationSerializer.Meta.fields, "investigation"]


class PublishedInvestigationDetailSerializer(
    PublishedInvestigationSerializer, api.InvestigationDetailSerializer
):
    notes = PublishedNoteSerializer(many=True)

    class Meta(api.InvestigationSerializer.Meta):
        fields = [*api.InvestigationDetailSerializer.Meta.fields, "investigation"]


class PublishedInvestigationViewSet(api.ReviewedViewSet):
    """Investigations of published prices, newest first. `events/investigate/` opens them."""

    queryset = _PUBLISHED
    serializer_class = PublishedInvestigationSerializer
    detail_serializer_class = PublishedInvestigationDetailSerializer
    list_filter = InvestigationFilter

    def get_object(self) -> Any:
        try:
            return _PUBLISHED.get(pk=investigation_id(int(self.kwargs["pk"])) or 0)
        except (ValueError, StoredInvestigation.DoesNotExist):
            raise Http404("No investigation of a published price has that id.") from None


# In the namespace `events`.
_ROOT = "investigations/published/"
pages = [
    path(_ROOT, views.investigation_list, {"about": "published"}, name="investigations"),
    path(f"{_ROOT}<int:pk>/", _by_published_id(views.detail), name="investigation"),
    path(f"{_ROOT}<int:pk>/notes/", _by_published_id(views.note), name="note"),
    path(f"{_ROOT}<int:pk>/review/", _by_published_id(views.conclude), name="review"),
]
router = SimpleRouter()
router.register(
    "published-investigations", PublishedInvestigationViewSet, "published-investigation"
)
urlpatterns = router.urls
