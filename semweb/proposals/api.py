"""Proposals."""

from collections.abc import Callable
from typing import Any

from django.urls import reverse
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import current_user
from semweb.api.papers import PaperDownloads
from semweb.jobs.api import AcceptedSerializer, accepted
from semweb.jobs.batch_api import StepSerializer, steps_response
from semweb.proposals import workflow
from semweb.proposals.forms import ProposalFilter
from semweb.proposals.models import Proposal
from semweb.proposals.paper import paper_of
from semweb.proposals.serializers import (
    DecisionSerializer,
    EvaluatedProposalSerializer,
    ProposalCommentSerializer,
    ProposalSerializer,
    RemarkSerializer,
)


class ProposalViewSet(PaperDownloads, viewsets.ReadOnlyModelViewSet[Proposal]):
    """Changes to the rules, with their evidence, newest first."""

    queryset = Proposal.objects.select_related("author", "decided_by", "baseline_row")
    paper_of = staticmethod(paper_of)
    filterset_class = ProposalFilter

    def get_serializer_class(self) -> type[ProposalSerializer]:
        return ProposalSerializer if self.action == "list" else EvaluatedProposalSerializer

    @extend_schema(request=ProposalSerializer, responses={201: EvaluatedProposalSerializer})
    def create(self, request: Request) -> Response:
        """Save a draft."""
        draft = ProposalSerializer(data=request.data).draft()
        proposal = workflow.create(draft, user=current_user(request))
        return Response(self.get_serializer(proposal).data, status=201)

    @extend_schema(request=ProposalSerializer)
    def update(self, request: Request, pk: str) -> Response:
        """Replace your own draft. New changes, days or options drop its evidence."""
        proposal, user = self.get_object(), current_user(request)
        workflow.require_author(proposal, user)
        workflow.revise(proposal, ProposalSerializer(data=request.data).draft(), user=user)
        return self.retrieve(request)

    @extend_schema(request=None, responses={202: AcceptedSerializer})
    @action(detail=True, methods=["post"])
    def evaluate(self, request: Request, pk: str) -> Response:
        """Start or resume the batch. It has ended once `progress.waiting` is 0."""
        proposal = self.get_object()
        workflow.evaluate(proposal, user=current_user(request))
        url = reverse("api:proposal-detail", args=[proposal.pk])
        return accepted(request, None, id=proposal.pk, url=url)

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def stop(self, request: Request, pk: str) -> Response:
        """Stop the batch, keeping what is done."""
        workflow.stop(self.get_object(), user=current_user(request))
        return self.retrieve(request)

    @extend_schema(responses=StepSerializer(many=True))
    @action(detail=True, filter_backends=[])
    def cases(self, request: Request, pk: str) -> Response:
        """Each day's result or failure."""
        return steps_response(self, self.get_object().cases.all())

    @extend_schema(request=RemarkSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Submit your own draft."""
        return self._do(request, workflow.submit, RemarkSerializer)

    @extend_schema(request=RemarkSerializer)
    @action(detail=True, methods=["post"])
    def review(self, request: Request, pk: str) -> Response:
        """Take up a submitted proposal, as a regulator who is not its author."""
        return self._do(request, workflow.start_review, RemarkSerializer)

    @extend_schema(request=RemarkSerializer)
    @action(detail=True, methods=["post"], url_path="return")
    def return_to_draft(self, request: Request, pk: str) -> Response:
        """Withdraw it as its author, or send it back as a regulator."""
        return self._do(request, workflow.return_to_draft, RemarkSerializer)

    @extend_schema(request=ProposalCommentSerializer)
    @action(detail=True, methods=["post"])
    def comment(self, request: Request, pk: str) -> Response:
        """Add a comment."""
        return self._do(request, workflow.comment, ProposalCommentSerializer)

    @extend_schema(request=DecisionSerializer)
    @action(detail=True, methods=["post"])
    def decide(self, request: Request, pk: str) -> Response:
        """Decide on a proposal under review, as a regulator who is not its author."""
        workflow.require_reviewer(self.get_object(), current_user(request))
        return self._do(request, workflow.decide, DecisionSerializer)

    def _do(
        self, request: Request, deed: Callable[..., object], body: type[serializers.Serializer[Any]]
    ) -> Response:
        proposal, given = self.get_object(), body(data=request.data)
        given.is_valid(raise_exception=True)
        deed(proposal, user=current_user(request), **given.validated_data)
        return self.retrieve(request)


router = SimpleRouter()
router.register("proposals", ProposalViewSet)
urlpatterns = router.urls
