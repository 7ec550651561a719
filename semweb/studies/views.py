"""The studies that start from a day: penalty sweeps, stress tests and what-ifs."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_http_methods, require_safe

from pricing.penalties.stress import STRESS_TESTS
from semweb.accounts.roles import current_user
from semweb.days.charts import demand_chart
from semweb.days.lookup import version_asked
from semweb.days.models import DayVersion
from semweb.runs.comparison import compare_url, prices_table
from semweb.runs.models import Status, StoredRun
from semweb.studies import penalties, penalty_page
from semweb.studies.forms import DayStudyForm, SweepForm
from semweb.studies.models import PenaltyStudy
from semweb.studies.what_if import start_what_if
from semweb.studies.what_if_form import WhatIfForm
from semweb.ui.exports import export, wants_export
from semweb.ui.form_errors import refusals_on
from semweb.ui.forms import posted
from semweb.ui.paging import page_of, whole_number

_STUDIES = PenaltyStudy.objects.select_related("version__day", "job", "requested_by")


def _run_asked(request: HttpRequest, version: DayVersion) -> StoredRun | None:
    return version.runs.filter(pk=whole_number(request, "like"), status=Status.DONE).first()


@require_safe
def penalty_list(request: HttpRequest) -> HttpResponse:
    page = page_of(request, _STUDIES.all())
    return render(request, "studies/penalty_list.html", {"page": page})


@require_http_methods(["GET", "HEAD", "POST"])
def new_penalty_study(request: HttpRequest, pk: int) -> HttpResponse:
    """With `?like=`, under the rules of that run and on the slack that it uses."""
    version = version_asked(request, pk)
    like = _run_asked(request, version)
    rules, user = like.rules if like else None, current_user(request)
    used = list(like.result.schedule.slack_totals) if like else []
    test = request.POST.get("stress_test", "")
    sweep = SweepForm(None if test else posted(request), initial={"slack": used[0]} if used else {})
    stress = DayStudyForm(request.POST if test else None, prefix="stress")
    form = stress if test else sweep
    with refusals_on(form):
        if stress.is_valid():
            options = stress.options()
            return redirect(
                penalties.start_stress_test(version, test, user=user, rules=rules, options=options)
            )
        if sweep.is_valid():
            asked = {key: sweep.cleaned_data[key] for key in SweepForm.field_order}
            options = sweep.options()
            return redirect(
                penalties.start_sweep(version, user=user, rules=rules, options=options, **asked)
            )
    context = {
        "day": version.day,
        "version": version,
        "like": like,
        "sweep": sweep,
        "stress": stress,
        "tests": [(key, t, penalties.unsuitable(version, key)) for key, t in STRESS_TESTS.items()],
        "studies": _STUDIES.filter(version__day=version.day)[:20],
    }
    return render(request, "studies/penalties.html", context, status=400 if form.is_bound else 200)


@require_safe
def penalty_study(request: HttpRequest, pk: int) -> HttpResponse:
    study = get_object_or_404(_STUDIES, pk=pk)
    if study.has_no_news_for(request):
        return HttpResponse(status=204)
    if study.stress_test:
        page, context = "stress", penalty_page.stress_context(study)
        table = prices_table(context["runs"]) if "runs" in context else None
    else:
        page, context = "sweep", penalty_page.sweep_context(study)
        table = context["points"]
    if table and wants_export(request):
        return export(request, f"penalty-study-{pk}", table)
    context |= {"study": study, "version": study.version, "day": study.version.day}
    context["investigated_runs"] = penalty_page.investigated_runs(study)
    context["finding"] = penalty_page.finding_of(study)
    return render(request, f"studies/{page}.html", context)


@require_http_methods(["GET", "HEAD", "POST"])
def what_if(request: HttpRequest, pk: int) -> HttpResponse:
    """With `?like=`, under the rules of that run and starting from its solver."""
    version = version_asked(request, pk)
    like = _run_asked(request, version)
    form = WhatIfForm(posted(request), version.inputs, like)
    if form.is_valid():
        asked = {"title": form.cleaned_data["title"], "options": form.options()}
        asked["rules"] = like.rules if like else None
        with refusals_on(form):
            _, *runs = start_what_if(version, form.changes, user=current_user(request), **asked)
            return redirect(compare_url(runs))
    context = {
        "day": version.day,
        "version": version,
        "like": like,
        "form": form,
        "demand": demand_chart(version.inputs),
    }
    status = 400 if form.is_bound else 200
    return render(request, "studies/what_if.html", context, status=status)
