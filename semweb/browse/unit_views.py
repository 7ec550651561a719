"""The register, and the page of one of its units."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST, require_safe

from pricing.published.units import PARTICULARS
from semweb.accounts.roles import Role, current_user, role_required
from semweb.browse.unit_history import UnitHistory
from semweb.browse.unit_page import on_day
from semweb.published.tracing import is_waiting, seconds_for, tracing_progress
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import page_of
from semweb.ui.shown import as_shown
from semweb.units.forms import UnitFilter, UnitForm
from semweb.units.models import Unit
from semweb.units.register import edit_units
from semweb.units.tables import register_table, sources_of


@require_safe
def units(request: HttpRequest) -> HttpResponse:
    """With `?name=`, the unit of that id."""
    if "name" in request.GET:
        unit = get_object_or_404(Unit, unit=request.GET["name"])
        return _page(request, unit, UnitForm(instance=unit))
    found = UnitFilter(request.GET, Unit.objects.all())
    if wants_export(request):
        return export(request, "units", register_table(found.qs))
    page = page_of(request, found.qs)
    context = {"form": found.form, "page": page, "table": register_table(page)}
    return render(request, "days/units.html", context)


def _page(request: HttpRequest, unit: Unit, form: UnitForm) -> HttpResponse:
    if wants_export(request):
        tables = UnitHistory(unit).tables()
        return export(request, f"unit-{unit.unit}", *tables, register_table([unit]))
    history = UnitHistory(unit, seconds_for(request))
    if is_waiting(request):
        return tracing_progress(request, history.ledger)
    context: dict[str, Any] = {"registered": unit, "form": form, "sources": sources_of(unit)}
    context |= {"history": history, "ledger": history.ledger}
    if not history.ledger.pending:
        tables = [table for table in history.tables() if table.title != "Published schedules"]
        context |= {"tables": tables, "charts": list(history.charts())}
    if version := history.latest_version:
        context |= on_day(version, unit.unit)
    return render(request, "days/unit.html", context, status=400 if form.is_bound else 200)


@require_POST
@role_required(Role.ADMIN)
@as_shown(Unit, overwritable=True)
def edit(request: HttpRequest, pk: int) -> HttpResponse:
    unit = get_object_or_404(Unit, pk=pk)
    form = UnitForm(request.POST, initial={name: getattr(unit, name) for name in PARTICULARS})
    if not form.is_valid():
        return _page(request, unit, form)
    edit_units({unit.unit: form.changes()}, user=current_user(request))
    messages.success(request, "The register is saved.")
    return redirect(unit)
