"""The page of uplift by unit and month."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import partial

from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_POST, require_safe

from pricing.findings.causes import about
from pricing.markets import SEM
from pricing.wording import formats
from pricing.wording.phrases import counted
from scheduler.errors import InputError
from semweb.accounts.roles import Role, current_user, role_required
from semweb.days.demo_rows import listed_for
from semweb.prices.models import MsqDay
from semweb.prices.msq_store import remove_msq
from semweb.published.forms import LedgerForm
from semweb.published.ledger import Account, Entry, Ledger, uplift_ledger
from semweb.published.stored import Answer
from semweb.ui import palette
from semweb.ui.charts import Axis, Chart, Figure
from semweb.ui.exports import export, wants_export
from semweb.ui.tables import Column, Link, Table

_SECONDS_A_REQUEST = 3
_UNITS_IN_COLOUR = 7
_UNITS_IN_BARS = 12
_DEAREST_SPELLS = 12
# Only the SEM had uplift.
_SYMBOL = formats.symbol(SEM.currency)
_MILLIONS = _SYMBOL + "%{{{}:,.2f}}m<extra></extra>"
_about = partial(about, currency=SEM.currency)
_ACCOUNT = (
    *(
        Column("Spells", decimals=0, adds_up=True),
        Column("Recovered", _SYMBOL, 0, adds_up=True),
        Column("The market paid", _SYMBOL, 0, adds_up=True),
    ),
    *(Column("Paid for each euro", _SYMBOL, 0), Column("Spells that others fit too", decimals=0)),
)
Linker = Callable[..., str]


def _stored_kinds(request: HttpRequest) -> set[bool]:
    is_asked = request.GET.get("data_set") == "synthetic"
    days = MsqDay.objects.all() if is_asked else listed_for(request, MsqDay.objects.all())
    return set(days.order_by().values_list("synthetic", flat=True).distinct())


@require_safe
def uplift(request: HttpRequest) -> HttpResponse:
    kinds = _stored_kinds(request)
    form = LedgerForm(request.GET, kinds)
    asked = form.asked()

    def link(**changes: object) -> str:
        query = request.GET.copy()
        for name, value in changes.items():
            query[name] = str(value)
        return f"?{query.urlencode()}"

    if wants_export(request):
        ledger = uplift_ledger(**asked)
        tables = _months_table(ledger, link), _units_table(ledger, link), _spells_table(ledger)
        return export(request, "uplift", *tables)
    ledger = uplift_ledger(**asked, seconds=_SECONDS_A_REQUEST)
    context = {
        "form": form,
        "ledger": ledger,
        "currency": SEM.currency,
        "has_msq": bool(kinds),
        **asked,
    }
    if ledger.entries and not ledger.pending:
        [total] = ledger.accounts(lambda _: "").values()
        sentence, detail = _sentences(ledger, total, asked["unit"])
        months = _months_table(ledger, link)
        context |= {
            "sentence": sentence,
            "detail": detail,
            "total": total,
            "explained": len(ledger.days) - len(ledger.unexplained),
            "month_chart": _month_chart(ledger, months, link),
            "unit_chart": None if asked["unit"] else _unit_chart(ledger, link),
            "months": months,
            "units": None if asked["unit"] else _units_table(ledger, link),
            "spells": _spells_table(ledger, None if asked["unit"] else _DEAREST_SPELLS),
        }
    return render(request, "events/uplift.html", context)


@require_POST
@role_required(Role.ADMIN)
@transaction.atomic
def remove(request: HttpRequest) -> HttpResponse:
    """The MSQ of the days that the page shows for the same query string."""
    form = LedgerForm(request.GET, _stored_kinds(request))
    asked, user = form.asked(), current_user(request)
    if form.errors:
        raise InputError("The dates are not valid, so nothing was removed.")
    count = remove_msq(asked["first"], asked["last"], synthetic=asked["synthetic"], user=user)
    if request.POST.get("days", str(count)) != str(count):
        now = counted(count, "trading day")
        raise InputError(
            f"These dates now hold the MSQ of {now}, so nothing was removed. Look again."
        )
    messages.success(request, f"The MSQ of {counted(count, 'trading day')} has been removed.")
    return redirect("events:uplift")


def _by_unit(ledger: Ledger) -> dict[str, Account]:
    return ledger.accounts(lambda entry: entry.spell.unit)


def _sentences(ledger: Ledger, total: Account, unit: str) -> tuple[str, str]:
    first, last = (formats.calendar_date(ledger.days[at].trading_day) for at in (0, -1))
    when = (
        f"On {first}" if first == last else f"On {len(ledger.days):,} days from {first} to {last}"
    )
    units = _by_unit(ledger)
    sentence = (
        f"{when} the market paid {_about(total.market_paid)} of uplift, so that "
        f"{unit or counted(len(units), 'unit')} could recover {_about(total.shortfall)}."
    )
    name, top = next(iter(units.items()))
    share = formats.percent(top.market_paid / total.market_paid if total.market_paid else 1, 0)
    detail = (
        f"{name} accounts for the most, {share}: it recovered {_about(top.shortfall)} over "
        f"{counted(top.spells, 'spell')}, which cost the market {_about(top.market_paid)}."
    )
    return sentence, "" if len(units) == 1 else detail


def _cells(account: Account) -> tuple[float | None, ...]:
    money = round(account.shortfall, 2), round(account.market_paid, 2)
    return account.spells, *money, account.multiple, account.doubtful


def _units_table(ledger: Ledger, link: Linker) -> Table:
    rows = [(Link(unit, link(unit=unit)), *_cells(one)) for unit, one in _by_unit(ledger).items()]
    return Table("By unit", [Column("Unit"), *_ACCOUNT], rows)


def _month_link(month: date, link: Linker, **more: str) -> str:
    last = (month + timedelta(days=31)).replace(day=1) - timedelta(days=1)
    return link(first=month, last=last, **more)


def _months_table(ledger: Ledger, link: Linker) -> Table:
    rows = [
        (f"{month:%b %Y}", Link(unit, _month_link(month, link, unit=unit)), *_cells(account))
        for month, unit, account in ledger.by_month_and_unit()
    ]
    return Table("By month and unit", [Column("Month"), Column("Unit"), *_ACCOUNT], rows)


def _spells_table(ledger: Ledger, most: int | None = None) -> Table:
    def row(entry: Entry) -> tuple[object, ...]:
        day, smp, spell = entry
        peak = max(spell.uplift)
        start = day.start + timedelta(minutes=smp.period_minutes * spell.uplift.index(peak))
        answer = Answer(day, smp, start)
        return (
            *(Link(formats.calendar_date(day.trading_day), answer.url), spell.unit),
            *(answer.span(spell).removeprefix("from "), peak, spell.shortfall, spell.market_paid),
            ", ".join(spell.alternatives) or None,
        )

    dearest = sorted(ledger.entries, key=lambda entry: -entry.spell.market_paid)[:most]
    columns = [
        *map(Column, ("Trading day", "Unit", "Spell")),
        *(Column("Highest uplift", formats.price_unit(SEM.currency), 2), *_ACCOUNT[1:3]),
        Column("Units that fit as well"),
    ]
    return Table("Spells", columns, list(map(row, dearest)))


def _month_chart(ledger: Ledger, table: Table, link: Linker) -> Chart:
    leaders = list(_by_unit(ledger))[:_UNITS_IN_COLOUR]
    colours: dict[str | None, str] = {unit: palette.nth(n) for n, unit in enumerate(leaders)}
    paid = ledger.accounts(lambda e: (e.spell.unit if e.spell.unit in colours else None, e.month))
    for day in ledger.unexplained:
        paid.setdefault(
            ("", day.trading_day.replace(day=1)), Account()
        ).market_paid += day.market_paid
    colours |= {None: palette.GREY, "": palette.MUTED}
    names = {None: "Other units", "": "Unexplained"}
    months = sorted({day.trading_day.replace(day=1) for day in ledger.days})
    data, key = [], {}
    for unit, colour in colours.items():
        if own := [month for month in months if (unit, month) in paid]:
            name = unit or names[unit]
            key[name] = colour
            data.append(
                {
                    "type": "bar",
                    "name": name,
                    "x": [f"{month:%b %Y}" for month in own],
                    "y": [round(paid[unit, month].market_paid / 1e6, 3) for month in own],
                    "width": min(0.7, len(months) / 6),
                    "marker": {"color": colour},
                    "hovertemplate": "%{x}<br>%{fullData.name}: " + _MILLIONS.format("y"),
                    "meta": {"links": [_month_link(month, link) for month in own]},
                }
            )
    xaxis = {"type": "category", "categoryarray": [f"{month:%b %Y}" for month in months]}
    layout = {
        "barmode": "stack",
        "xaxis": xaxis | {"range": [-0.6, len(months) - 0.4], "nticks": 8},
    }
    figure = Figure(data, layout, table, "The market paid", 330, key, f"{_SYMBOL}m")
    return Chart("By month", Axis(kind="category"), [figure], "Click a month to see it alone.")


def _unit_chart(ledger: Ledger, link: Linker) -> Chart:
    units = dict(list(_by_unit(ledger).items())[:_UNITS_IN_BARS])
    key = {"The market paid": palette.BLUE, "The unit recovered": palette.ORANGE}
    amounts = [one.market_paid for one in units.values()], [one.shortfall for one in units.values()]
    data = [
        {
            "type": "bar",
            "orientation": "h",
            "name": name,
            "y": list(units),
            "x": [round(amount / 1e6, 4) for amount in series],
            "marker": {"color": colour},
            "hovertemplate": "%{y}<br>%{fullData.name}: " + _MILLIONS.format("x"),
            "meta": {"links": [link(unit=unit) for unit in units]},
        }
        for (name, colour), series in zip(key.items(), amounts, strict=True)
    ]
    yaxis = {"type": "category", "autorange": "reversed", "automargin": True, "showgrid": False}
    layout = {"barmode": "group", "yaxis": yaxis, "xaxis": {"showgrid": True}}
    figure = Figure(data, layout, _units_table(ledger, link), "", 330, key, f"{_SYMBOL}m")
    return Chart("The dearest units", Axis(), [figure], "Click a unit to see its spells.")
