"""The components, and the number formats as filters: `{% load ui %}`."""

import html
from base64 import b64encode
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

from django import template
from django.contrib.staticfiles import finders
from django.core.paginator import Page
from django.template import RequestContext
from django.template.loader import render_to_string
from django.template.loader_tags import BLOCK_CONTEXT_KEY
from django.utils.html import format_html
from django.utils.safestring import SafeString

from pricing.findings.finding import Finding
from pricing.wording import formats, labels
from semweb.ui import navigation
from semweb.ui.charts import Chart
from semweb.ui.glossary import GLOSSARY
from semweb.ui.shown import FIELD, Shown, tag_of
from semweb.ui.sparkline import sparkline
from semweb.ui.tables import Link, Table
from semweb.ui.unit_names import by_owner, named, unit_named, with_names

register = template.Library()
for _filter in (
    formats.number,
    formats.signed,
    formats.money,
    formats.short_money,
    formats.amount,
    formats.price,
    formats.price_unit,
    formats.symbol,
    formats.mw,
    formats.mwh,
    formats.percent,
    formats.duration,
    formats.clock,
    formats.calendar_date,
    formats.moment,
    labels.label,
    labels.tone,
    labels.telling,
    named,
    unit_named,
):
    register.filter(_filter)
register.simple_tag(sparkline)

TALL_ROWS = 16
SHORT_TEXT = 24  # Characters. A cell with no more is kept on one line.


@register.filter
def named_all(sentences: list[str]) -> str:
    return named(" ".join(sentences))


@register.simple_tag
def badge(name: str, text: str = "", tone: str = "") -> SafeString:
    """An event kind, verdict, status or "synthetic", in its usual words and colour."""
    return format_html(
        '<span class="badge {}">{}</span>', tone or labels.tone(name), text or labels.label(name)
    )


@register.simple_tag
def swatch(colour: str) -> SafeString:
    return format_html('<span class="swatch" style="color: {}"></span>', colour)


@register.simple_tag
def term(key: str, text: str = "") -> SafeString:
    """A market term that explains itself on hover, focus or tap."""
    entry = GLOSSARY[key]
    return format_html(
        '<button type="button" class="term" aria-description="{}">{}</button>',
        entry.meaning,
        text or entry.name,
    )


@register.simple_tag
def tile(
    name: str, value: object, unit: str = "", note: str = "", tone: str = "", explain: str = ""
) -> SafeString:
    """One figure, inside `<dl class="tiles">`. `explain` is a key of the glossary."""
    return format_html(
        '<div class="tile {}"><dt>{}</dt><dd class="value">{} <small>{}</small></dd>{}</div>',
        *(tone, term(explain, name) if explain else name, value, unit),
        format_html('<dd class="note">{}</dd>', note) if note else "",
    )


@register.simple_block_tag
def finding(
    content: str,
    found: Finding | str,
    tone: labels.Tone = "neutral",
    titled: bool = False,
    figures: bool = True,
    cards: bool = True,
) -> SafeString:
    """The answer that a page leads with, whole. The block holds links and next steps."""
    if not isinstance(found, Finding):
        found = Finding(headline=str(found), tone=tone or "neutral")
    context: dict[str, Any] = {"found": found, "content": content, "titled": titled}
    context["figures"] = found.figures if figures else ()
    context["asides"] = [part for part in found.evidence if part.tone != "neutral"]
    context["cards"] = [part for part in found.evidence if part.tone == "neutral" and cards]
    return render_to_string("ui/finding.html", context)


@register.inclusion_tag("ui/finding_text.html")
def finding_text(found: Finding, lead: bool = True) -> dict[str, Any]:
    """The sentences of a finding, inside a card that has its own tables."""
    return {"found": found, "lead": lead}


@register.simple_tag
def shown(record: Shown) -> SafeString:
    """Goes in a form, which then acts only if the record is still as this page shows it."""
    return format_html('<input type="hidden" name="{}" value="{}">', FIELD, tag_of(record))


@register.simple_block_tag
def empty(content: str, title: str) -> SafeString:
    """Stands where there is nothing yet. The block says what to do next."""
    return format_html('<div class="empty"><p class="empty-title">{}</p>{}</div>', title, content)


@register.simple_block_tag
def scrolling(content: str, name: str, tall: bool = False) -> SafeString:
    """Goes around a `<table>`, so that it scrolls on a phone and by keyboard."""
    return format_html(
        '<div class="table-wrap{}" tabindex="0" role="group" aria-label="{}">{}</div>',
        *(" tall" if tall else "", name, content),
    )


@register.inclusion_tag("ui/table.html")
def table(source: Table) -> dict[str, Any]:
    source = replace(source, rows=list(source.rows))
    rows = list(with_names(source).rows)
    numeric = [
        column.decimals is not None
        or any(isinstance(row[at], int | float) and not isinstance(row[at], bool) for row in rows)
        for at, column in enumerate(source.columns)
    ]
    columns = list(zip(source.columns, numeric, strict=True))

    def cell(at: int, value: object) -> str:
        text = source.columns[at].show(value)
        kind = "num" if numeric[at] else "nowrap" if len(text) <= SHORT_TEXT else ""
        text = html.escape(text)  # Several times faster than format_html, over thousands of cells.
        if isinstance(value, Link):
            text = f'<a href="{html.escape(value.url)}">{text}</a>'
        return f'<td class="{kind}">{text}</td>'

    cells = [
        (SafeString("".join(cell(*item) for item in enumerate(row))), place in source.marked)
        for place, row in enumerate(rows)
    ]
    shown = {"title": source.title, "columns": columns, "rows": cells}
    return shown | {"tall": len(rows) > TALL_ROWS, "owners": by_owner(source)}


@register.inclusion_tag("ui/chart.html")
def chart(source: Chart) -> dict[str, Any]:
    spec = source.spec()
    height = sum(28 + (0 if panel.get("empty") else panel["height"]) for panel in spec["panels"])
    return {"chart": source, "spec": spec, "height": height}


@register.inclusion_tag("ui/pagination.html", takes_context=True)
def pagination(context: RequestContext, page: "Page[Any]") -> dict[str, Any]:
    return {"page": page, "request": context.request}


@register.inclusion_tag("ui/export_links.html", takes_context=True)
def export_links(context: RequestContext) -> dict[str, Any]:
    """Links to this page with `?export=`, which its view answers with `exports.export`."""
    return {"request": context.request}


@register.simple_tag(takes_context=True)
def navigation_sections(context: RequestContext) -> list[dict[str, Any]]:
    return navigation.sections(context.request)


@register.simple_tag
@cache
def inline_static(name: str) -> SafeString:
    """The text of one of our static files, for a report that must stand alone."""
    return SafeString(Path(str(finders.find(name))).read_text(encoding="utf-8"))


@register.simple_tag
@cache
def inline_font(name: str) -> str:
    """A static font as a URL that holds it."""
    font = Path(str(finders.find(name))).read_bytes()
    return f"data:font/ttf;base64,{b64encode(font).decode()}"


@register.simple_tag(takes_context=True)
def block_text(context: RequestContext, name: str) -> SafeString:
    """A block of the page once more, so that its title need not be written again as its heading."""
    blocks = context.render_context.get(BLOCK_CONTEXT_KEY)
    block = blocks.get_block(name) if blocks else None
    return SafeString(block.render(context) if block else "")
