"""The page of a day's screens, and the what-if that puts a unit back."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, QueryDict
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from scheduler.errors import InputError
from semweb.accounts.roles import current_user
from semweb.days.lookup import version_asked
from semweb.days.models import DayVersion
from semweb.runs.comparison import compare_url
from semweb.studies.screens import MOST_DAYS, SHOWN, Screened, comparable, screens_url, usual_days
from semweb.studies.what_if import start_what_if
from semweb.ui.exports import export, wants_export
from semweb.ui.paging import whole_numbers
from semweb.ui.unit_names import by_owner, with_names

_OFFERED = 28


def _against(request: HttpRequest, version: DayVersion) -> list[DayVersion]:
    """`?against=` names versions, so that a button acts on the data that its page showed."""
    if "against" not in request.GET:
        return usual_days(version.inputs)
    chosen = DayVersion.objects.filter(pk__in=whole_numbers(request, "against")[:MOST_DAYS])
    alike = chosen.filter(synthetic=version.synthetic, currency=version.currency)
    return list(alike.select_related("day").order_by("day__trading_day", "pk"))


@require_safe
def screens(request: HttpRequest, pk: int) -> HttpResponse:
    version = version_asked(request, pk)
    against = _against(request, version)
    screened = Screened.of(version.inputs, against)
    whole = screened.changes_tables()
    if wants_export(request):
        tables = screened.periods_table, *whole, screened.jumps_table
        return export(request, f"{version.day}-screens", *tables)
    query = QueryDict(mutable=True)
    query["version"] = str(version.pk)
    query.setlist("against", [str(each.pk) for each in against])
    kinds = [kind for kind in ("availability", "offer") if screened.screens.changes_of(kind)]
    context: dict[str, Any] = {
        "day": version.day,
        "version": version,
        "screened": screened,
        "against": against,
        "offered": dict.fromkeys([*comparable(version.inputs)[:_OFFERED], *against]),
        "query": query.urlencode(),
        "changes": [
            {
                "kind": kind,
                "table": table,
                "owners": by_owner(table),
                "count": len(rows := list(table.rows)),
                "rows": [
                    (
                        row[0].text,
                        shown[0],
                        [c.show(v) for c, v in zip(table.columns, row, strict=True)],
                    )
                    for row, shown in zip(rows[:SHOWN], with_names(table).rows, strict=False)
                ],
            }
            for kind, table in zip(kinds, whole, strict=True)
        ],
    }
    return render(request, "studies/screens.html", context)


@require_POST
def put_back(request: HttpRequest, pk: int) -> HttpResponse:
    """Under the rules and solver of the day's lead run, if it has one."""
    version = version_asked(request, pk)
    screened = Screened.of(version.inputs, _against(request, version))
    kind, _, unit = request.POST.get("change", "").partition(":")
    lead = getattr(version.day, "lead", None)
    like = {"rules": lead.run.rules, "options": lead.run.options} if lead else {}
    if lead and lead.run.solver in ("published", "policy"):  # Neither can be pooled as it stands.
        like["options"] = lead.run.options.model_copy(update={"solver": "mip"})
    try:
        change = screened.put_back(unit, kind)
        _, *runs = start_what_if(version, [change], user=current_user(request), **like)
    except InputError as error:
        messages.error(request, f"No what-if was started. {error}")
        return redirect(screens_url(version))
    return redirect(compare_url(runs))
