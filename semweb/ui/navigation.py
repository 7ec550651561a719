"""The one navigation: a few sections, each with its pages as tabs."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse


class Tab(NamedTuple):
    text: str
    url_name: str
    admin_only: bool = False


class Section(NamedTuple):
    text: str
    icon: str  # A path in a box of 16 by 16.
    tabs: tuple[Tab, ...]


NAVIGATION = (
    Section(
        "Events",
        "M9 1.5 3 9h4.5L7 14.5 13 7H8.5z",
        (
            Tab("Price events", "events:list"),
            Tab("Auctions", "auctions:list"),
            Tab("Imbalance", "imbalance:list"),
            Tab("Uplift", "events:uplift"),
        ),
    ),
    Section(
        "Investigations",
        "M7 2a5 5 0 1 0 .01 0zM10.7 10.7 14 14",
        (Tab("Investigations", "investigations:list"),),
    ),
    Section(
        "Market note",
        "M2 2.5v11h12M4 4c3 1 3 6 9 7",
        (Tab("Notes", "notes:list"), Tab("Units", "days:units")),
    ),
    Section(
        "Days",
        "M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v3M10.5 2v3",
        (
            Tab("Days of offers", "days:list"),
            Tab("Runs", "runs:list"),
            Tab("Multi-interval", "mio:list"),
        ),
    ),
    Section(
        "Regulation",
        "M3.5 2h6l3 3v9h-9zM6 9l1.5 1.5L10 7.5",
        (
            Tab("Proposals", "proposals:list"),
            Tab("Data queries", "queries:list"),
            Tab("Annual report", "reports:list"),
            Tab("Rule sets", "rulesets:list"),
        ),
    ),
    Section(
        "Data",
        "M8 10.5V2.5M5 5.5l3-3 3 3M2.5 10.5v3h11v-3",
        (
            Tab("Upload", "uploads:list", True),
            Tab("Fetch", "fetching:list", True),
            Tab("Price series", "events:series"),
            Tab("Demo", "demo:page"),
        ),
    ),
    Section(
        "Site",
        "M2 5h12M2 11h12M5.5 3v4M10.5 9v4",
        (
            Tab("Jobs", "jobs:list"),
            Tab("Status", "jobs:status", True),
            Tab("Users", "accounts:users", True),
            Tab("Log", "accounts:log", True),
            Tab("Glossary", "ui:glossary"),
            Tab("API", "api:docs"),
        ),
    ),
)


def sections(request: HttpRequest) -> list[dict[str, Any]]:
    """Each with the tabs that the user may follow. A page below a tab is in that tab's section."""
    is_admin, path = getattr(request.user, "is_admin", False), request.path
    found = []
    for section in NAVIGATION:
        urls = {
            tab.text: reverse(tab.url_name)
            for tab in section.tabs
            if is_admin or not tab.admin_only
        }
        roots = ["/events/" if url == "/" else url for url in urls.values()]
        found.append(
            {
                "section": section,
                "url": next(iter(urls.values())),
                "current": path in urls.values() or path.startswith(tuple(roots)),
                # A page about one thing has its trail of links instead.
                "tabs": urls if path in urls.values() and len(urls) > 1 else {},
            }
        )
    return found
