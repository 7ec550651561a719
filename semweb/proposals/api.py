"""Proposals."""

from drf_spectacular.utils import extend_schema
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.routers import SimpleRouter

from semweb.accounts.roles import current_user
from semweb.api.batches import BatchViewSet, StepSerializer
from semweb.api.records import queues_work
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


class ProposalViewSet(BatchViewSet[Proposal]):
    """Changes to the rules, with their evidence, newest first."""

    queryset = Proposal.objects.select_related("author", "decided_by", "baseline_row")
    paper_of = staticmethod(paper_of)
    stop_work = staticmethod(workflow.stop)
    list_filter = ProposalFilter
    serializer_class = ProposalSerializer
    detail_serializer_class = EvaluatedProposalSerializer

    @extend_schema(request=ProposalSerializer, responses={201: EvaluatedProposalSerializer})
    def create(self, request: Request) -> Response:
        """Save a draft."""
        draft = ProposalSerializer(data=request.data).draft()
        return self.created(workflow.create(draft, user=current_user(request)))

    @extend_schema(request=ProposalSerializer)
    def update(self, request: Request, pk: str) -> Response:
        """Replace your own draft. New changes, days or options drop its evidence."""
        proposal, user = self.get_object(), current_user(request)
        workflow.require_author(proposal, user)
        workflow.revise(proposal, ProposalSerializer(data=request.data).draft(), user=user)
        return self.retrieve(request)

    @queues_work()
    @action(detail=True, methods=["post"])
    def evaluate(self, request: Request, pk: str) -> Response:
        """Start or resume the batch. It has ended once `progress.waiting` is 0."""
        workflow.evaluate(proposal := self.get_object(), user=current_user(request))
        return self.accepted(proposal)

    @extend_schema(responses=StepSerializer(many=True))
    @action(detail=True)
    def cases(self, request: Request, pk: str) -> Response:
        """Each day's result or failure."""
        return self.steps_page()

    @extend_schema(request=RemarkSerializer)
    @action(detail=True, methods=["post"])
    def submit(self, request: Request, pk: str) -> Response:
        """Submit your own draft."""
        return self.perform(workflow.submit, RemarkSerializer)

    @extend_schema(request=RemarkSerializer)
    @action(detail=True, methods=["post"])
    def review(self, request: Request, pk: str) -> Response:
        """Take up a submitted proposal, as a regulator who is not its author."""
        return self.perform(workflow.start_review, RemarkSerializer)

    @extend_schema(request=RemarkSerializer)
    @action(detail=True, methods=["post"], url_path="return")
    def return_to_draft(self, request: Request, pk: str) -> Response:
        """Withdraw it as its author, or send it back as a regulator."""
        return self.perform(workflow.return_to_draft, RemarkSerializer)

    @extend_schema(request=ProposalCommentSerializer)
    @action(detail=True, methods=["post"])
    def comment(self, request: Request, pk: str) -> Response:
        """Add a comment."""
        return self.perform(workflow.comment, ProposalCommentSerializer)

    @extend_schema(request=DecisionSerializer)
    @action(detail=True, methods=["post"])
    def decide(self, request: Request, pk: str) -> Response:
        """Decide on a proposal under review, as a regulator who is not its author."""
        workflow.require_reviewer(self.get_object(), current_user(request))
        return self.perform(workflow.decide, DecisionSerializer)


router = SimpleRouter()
router.register("proposals", ProposalViewSet)
urlpatterns = router.urls
