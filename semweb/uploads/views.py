from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse, QueryDict
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_GET, require_http_methods, require_POST

from pricing.wording.phrases import counted
from scheduler.errors import InputError, Problem
from scheduler.files import day_bytes
from scheduler.files.writing import CONTAINERS
from scheduler.tables import Limits
from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.models import DayVersion, StoredDay
from semweb.ui.exports import download, export, wants_export
from semweb.ui.paging import page_of, whole_number
from semweb.ui.shown import as_shown
from semweb.uploads import drafts
from semweb.uploads.carrying import carried_over, runs_of_day_before
from semweb.uploads.changes import changes_in_words, changes_since, changes_table, version_before
from semweb.uploads.forms import AnswersForm, ChoicesForm
from semweb.uploads.items import Reading
from semweb.uploads.models import Upload


@require_http_methods(["GET", "POST"])
@role_required(Role.ADMIN)
def upload_list(request: HttpRequest) -> HttpResponse:
    day = StoredDay.objects.filter(pk=whole_number(request, "day")).first()
    problems: tuple[Problem, ...] = ()
    if request.method == "POST":
        try:
            upload = drafts.hand_in(request.FILES.getlist("files"), user=current_user(request))
        except InputError as error:
            problems = error.problems
        else:
            return redirect(upload.get_absolute_url() + (f"?day={day.pk}" if day else ""))
    context = {
        "day": day,
        "problems": problems,
        "limits": Limits.current(),
        "page": page_of(request, Upload.objects.select_related("author").defer("outcomes"), 20),
    }
    return render(request, "uploads/list.html", context, status=400 if problems else 200)


@require_http_methods(["GET", "POST"])
@role_required(Role.ADMIN)
def detail(request: HttpRequest, pk: int) -> HttpResponse:
    """The preview, with its answers in the query string. A POST changes them, or confirms."""
    upload = get_object_or_404(Upload.objects.select_related("author"), pk=pk)
    if not upload.is_draft:
        return render(request, "uploads/ended.html", {"upload": upload})
    query = _answers_sent(request)
    address = upload.get_absolute_url() + (f"?{query.urlencode()}" if query else "")
    if "update" in request.POST:
        return redirect(address)
    form = AnswersForm(query)
    reading = drafts.preview(upload, form.answers(queue_runs="queue_runs" in request.POST))
    if request.method == "POST":
        try:
            if form.errors or not reading.is_ready:
                raise InputError("With these choices, the files are not ready. See below.")
            previewed = request.POST.get("previewed", "")
            drafts.confirm(upload, reading, user=current_user(request), previewed=previewed)
        except InputError as error:
            messages.error(request, f"Nothing was stored. {error}")
        return redirect(address)
    form.fit(reading)
    place = min(whole_number(request, "item"), len(reading.items) - 1)
    context = {
        "upload": upload,
        "reading": reading,
        "sentence": _sentence(reading),
        "form": form,
        "choices": ChoicesForm(reading),
        "previewed": drafts.fingerprint(reading),
        "item": reading.items[place] if reading.items else None,
        "series": [pair for pair in enumerate(reading.items) if pair[1].kind == "prices"],
        "files": _files_with_problems(upload, reading),
    }
    return render(request, "uploads/preview.html", context)


def _answers_sent(request: HttpRequest) -> QueryDict:
    """Confirming sends the page's choices too, whether or not they have been applied."""
    if "answered" not in request.POST:
        return request.GET
    query = request.POST.copy()
    for name in ("answered", "csrfmiddlewaretoken", "previewed", "queue_runs", "update"):
        query.pop(name, None)
    return query


def _files_with_problems(upload: Upload, reading: Reading) -> dict[str, int]:
    """Each file's name, with the number of problems in it or in the files that it holds."""
    places = [f"{problem.file}/" for problem in reading.report.errors]
    names = upload.files.values_list("name", flat=True)
    return {name: sum(place.startswith(f"{name}/") for place in places) for name in names}


def _sentence(reading: Reading) -> str:
    if reading.faults:
        return (
            f"Nothing can be stored yet: {counted(reading.report.error_count, 'problem')} to mend."
        )
    if count := len(reading.open_questions):
        needed = "One more answer is" if count == 1 else f"{count:,} more answers are"
        return f"{needed} needed before this can be stored."
    if len(reading.items) == 1:
        return f"{reading.items[0].heading} was read and is ready to store."
    kinds = {item.kind for item in reading.items}
    what = "days" if kinds == {"day"} else "series" if kinds == {"prices"} else "items"
    return f"{len(reading.items):,} {what} were read and are ready to store, all or none."


@require_POST
@role_required(Role.ADMIN)
def amend(request: HttpRequest, pk: int) -> HttpResponse:
    """Add, replace or leave out files, and keep the answers given so far."""
    upload = get_object_or_404(Upload, pk=pk)
    files, without = request.FILES.getlist("files"), request.POST.getlist("without")
    try:
        upload = drafts.hand_in(files, user=current_user(request), amends=upload, without=without)
    except InputError as error:
        messages.error(request, str(error))
    return redirect(f"{upload.get_absolute_url()}?{request.GET.urlencode()}")


@require_POST
@role_required(Role.ADMIN)
def discard(request: HttpRequest, pk: int) -> HttpResponse:
    drafts.discard(get_object_or_404(Upload, pk=pk))
    return redirect("uploads:list")


def template_file() -> HttpResponse:
    from scheduler.files.workbooks import template_workbook  # openpyxl is slow to import.

    return download(template_workbook(), "trading-day-template.xlsx", CONTAINERS["xlsx"])


def version_file(version: DayVersion, container: str) -> HttpResponse:
    """Named so that uploading it again amends the same day, unless it is a scenario."""
    name = f"{version.day.name}_scenario_{version.pk}" if version.is_scenario else version.day.name
    for known, content_type in CONTAINERS.items():
        if known == container:
            return download(day_bytes(version.inputs, known), f"{name}.{known}", content_type)
    raise Http404


@require_GET
def template(request: HttpRequest) -> HttpResponse:
    return template_file()


@require_GET
def export_version(request: HttpRequest, pk: int, container: str) -> HttpResponse:
    return version_file(get_object_or_404(DayVersion, pk=pk), container)


@require_GET
def diff(request: HttpRequest, pk: int) -> HttpResponse:
    version = get_object_or_404(DayVersion.objects.select_related("day", "author"), pk=pk)
    others = version.day.versions.filter(base=None).exclude(pk=pk)
    earlier = others.filter(pk=whole_number(request, "against")).first() or version_before(version)
    changes = changes_since(version, earlier)
    if wants_export(request):
        return export(request, f"{version.day}-changes", changes_table(changes))
    page = page_of(request, changes, 200)
    sentence = (
        f"From {earlier.label} to {version.label}: {changes_in_words(changes)}."
        if earlier
        else "This is the day's first version."
    )
    context = {"version": version, "earlier": earlier, "others": others, "sentence": sentence}
    shown = {"page": page, "changes": changes_table(list(page))}
    return render(request, "uploads/diff.html", {**context, **shown})


@require_http_methods(["GET", "POST"])
@role_required(Role.ADMIN)
@as_shown(StoredDay)
def carry_over(request: HttpRequest, pk: int) -> HttpResponse:
    day = get_object_or_404(StoredDay, pk=pk)
    runs = list(runs_of_day_before(day)[:100])
    run_id = whole_number(request, "run") or (runs[0].pk if runs else 0)
    warnings: list[Problem] = []
    item = carried_over(day, run_id, warnings.append) if run_id else None
    if item and request.method == "POST":
        messages.success(request, item.store(current_user(request)).message)
        return redirect(day)
    context = {"day": day, "runs": runs, "run_id": run_id, "item": item, "warnings": warnings}
    return render(request, "uploads/carry_over.html", context)
