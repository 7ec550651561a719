from collections.abc import Callable
from typing import Any

from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.views.decorators.http import require_http_methods, require_POST, require_safe

from pricing.rules.parameters import parameters
from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.days.demo_rows import listed_for
from semweb.jobs.batches import light
from semweb.proposals import workflow
from semweb.proposals.evaluation import Evaluation, missing_table
from semweb.proposals.forms import (
    CommentForm,
    DecisionForm,
    ProposalFilter,
    ProposalForm,
    ReturnForm,
)
from semweb.proposals.models import Proposal, Status
from semweb.rulesets.forms import RulesForm
from semweb.rulesets.models import every_rule_set, in_force
from semweb.rulesets.views import chosen_rule_set
from semweb.rulesets.words import changes_table
from semweb.ui.exports import export, wants_export
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of
from semweb.ui.shown import as_shown


@require_safe
def proposals(request: HttpRequest) -> HttpResponse:
    found = ProposalFilter(
        request.GET, listed_for(request, Proposal.objects.select_related("author", "baseline_row"))
    )
    context = {"form": found.form, "page": page_of(request, found.qs)}
    return render(request, "proposals/list.html", context)


@require_safe
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _page(request, get_object_or_404(Proposal, pk=pk))


def _page(request: HttpRequest, proposal: Proposal, **refused: Any) -> HttpResponse:
    """`refused` holds a form that was sent back with its errors."""
    user, evaluation = current_user(request), Evaluation(proposal)
    found = evaluation.shown
    cases = list(light(proposal.cases.all()))
    changes = changes_table(proposal.differences, "Baseline", "Proposed")
    missing = missing_table(cases, with_stopped=proposal.is_decided)
    if wants_export(request):
        tables = [t for one in found for t in (*one.summary.tables, *one.summary.headline_tables)]
        return export(request, f"proposal-{proposal.pk}", *tables, changes, missing)
    initial = {"rule_set_name": proposal.title, "applies_from": proposal.applies_from}
    context = {
        "proposal": proposal,
        "answers": list(zip(found, evaluation.findings, strict=True)),
        "changes": changes,
        "missing": missing,
        "comments": proposal.comments.select_related("author"),
        "comment_form": CommentForm(),
        "decision_form": DecisionForm(initial=initial),
        "is_author": workflow.is_author(proposal, user),
        "may_review": workflow.may_review(proposal, user),
        "may_work": proposal.is_open_to(user) and not proposal.is_decided,
        "warnings": workflow.approval_warnings(proposal, proposal.applies_from),
        "return_form": ReturnForm(),
        **proposal.progress(),
    }
    status = 400 if refused else 200
    return render(request, "proposals/detail.html", context | refused, status=status)


@require_http_methods(["GET", "POST"])
def create(request: HttpRequest) -> HttpResponse:
    return _form_page(request, None, None)


@require_http_methods(["GET", "POST"])
def copy(request: HttpRequest, pk: int) -> HttpResponse:
    return _form_page(request, get_object_or_404(Proposal, pk=pk), None)


@require_http_methods(["GET", "POST"])
@as_shown(Proposal, overwritable=True)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    proposal = get_object_or_404(Proposal, pk=pk)
    workflow.require_author(proposal, current_user(request))
    return _form_page(request, proposal, proposal)


def _form_page(
    request: HttpRequest, source: Proposal | None, editing: Proposal | None
) -> HttpResponse:
    user, data = current_user(request), posted(request)
    baseline = chosen_rule_set(request, "baseline")
    baseline = baseline or (source.baseline if source else in_force(timezone.localdate()))
    dates = {name: request.GET[name] for name in ("first_day", "last_day") if name in request.GET}
    form = ProposalForm(data, initial=ProposalForm.starting_from(source) | dates)
    start = baseline.rules.changed(source.changes if source else _linked_changes(request))
    rules_form = RulesForm(data, start, baseline.rules)
    if form.is_valid() & rules_form.is_valid():
        draft = form.draft(baseline, rules_form.rules)
        with refusals_on(form):
            with transaction.atomic():
                if editing:
                    proposal = workflow.revise(editing, draft, user=user)
                else:
                    proposal = workflow.create(draft, user=user)
                if "evaluate" in request.POST:
                    workflow.evaluate(proposal, user=user)
            return redirect(proposal)
    context = {
        "form": form,
        "rules_form": rules_form,
        "editing": editing,
        "baseline": baseline,
        "rule_sets": every_rule_set(),
    }
    return render(request, "proposals/form.html", context)


def _linked_changes(request: HttpRequest) -> dict[str, str]:
    """A link may fill in parameters, as in ?penalties.energy_limit.factor=147."""
    return {p.path: request.GET[p.path] for p in parameters() if p.path in request.GET}


@require_POST
@as_shown(Proposal)
def move(request: HttpRequest, pk: int, deed: Callable[..., None]) -> HttpResponse:
    proposal = get_object_or_404(Proposal, pk=pk)
    deed(proposal, user=current_user(request))
    reviewing = Proposal.objects.filter(pk=pk, status=Status.UNDER_REVIEW).exists()
    return redirect(proposal.get_absolute_url() + ("#decision" if reviewing else ""))


@require_POST
@as_shown(Proposal)
def send_back(request: HttpRequest, pk: int) -> HttpResponse:
    """Its author withdraws it with no reason. A regulator gives one."""
    proposal, form = get_object_or_404(Proposal, pk=pk), ReturnForm(request.POST)
    user, text = current_user(request), ""
    if workflow.may_review(proposal, user):
        if not form.is_valid():
            return _page(request, proposal, return_form=form)
        text = form.cleaned_data["text"]
    workflow.return_to_draft(proposal, user=user, text=text)
    return redirect(proposal)


@require_POST
def comment(request: HttpRequest, pk: int) -> HttpResponse:
    proposal, form = get_object_or_404(Proposal, pk=pk), CommentForm(request.POST)
    if not form.is_valid():
        return _page(request, proposal, comment_form=form)
    workflow.comment(proposal, form.cleaned_data["text"], user=current_user(request))
    return redirect(f"{proposal.get_absolute_url()}#comments")


@require_POST
@as_shown(Proposal)
def decide(request: HttpRequest, pk: int) -> HttpResponse:
    proposal, form = get_object_or_404(Proposal, pk=pk), DecisionForm(request.POST)
    workflow.require_reviewer(proposal, current_user(request))
    if not form.is_valid():
        return _page(request, proposal, decision_form=form)
    start = form.cleaned_data["applies_from"] or proposal.applies_from
    warnings = workflow.approval_warnings(proposal, start)
    read = [text.split() for text in request.POST.getlist("warned")]
    is_approval = form.cleaned_data["decision"] == Status.APPROVED
    with refusals_on(form):
        if is_approval and any(warning.split() not in read for warning in warnings):
            raise InputError("Read the warnings for that first day, then approve it again.")
        workflow.decide(proposal, user=current_user(request), **form.cleaned_data)
        return redirect(proposal)
    return _page(request, proposal, decision_form=form, warnings=warnings)
