"""The one navigation."""

from typing import Any, NamedTuple

from django.http import HttpRequest
from django.urls import reverse


class Entry(NamedTuple):
    text: str
    url_name: str
    icon: str  # A path in a box of 16 by 16.
    admin_only: bool = False


NAVIGATION: dict[str, tuple[Entry, ...]] = {
    "": (
        Entry("Events", "events:list", "M9 1.5 3 9h4.5L7 14.5 13 7H8.5z"),
        Entry("Uplift", "events:uplift", "M2 13.5h12M3.5 13.5V10h3V3h3v7h3v3.5M6.5 10h3"),
        Entry("Days", "days:list", "M2.5 3.5h11v10h-11zM2.5 6.5h11M5.5 2v3M10.5 2v3"),
        Entry("Runs", "runs:list", "M1.5 12H5V9h2.5V3.5h3V11h4"),
        Entry("Investigations", "investigations:list", "M7 2a5 5 0 1 0 .01 0zM10.7 10.7 14 14"),
        Entry("Auctions", "auctions:list", "M2 13h4V8h4V3h4M2 3h3l6 10h3"),
        Entry("Imbalance", "imbalance:list", "M2 13.5v-3h4v3M6 13.5V7h4v6.5M10 13.5v-11h4v11z"),
        Entry("Multi-interval", "mio:list", "M2 4h7M4.5 8h7M7 12h7"),
    ),
    "Regulation": (
        Entry("Market note", "notes:list", "M2 2.5v11h12M4 4c3 1 3 6 9 7"),
        Entry("Proposals", "proposals:list", "M3.5 2h6l3 3v9h-9zM6 9l1.5 1.5L10 7.5"),
        Entry("Rule sets", "rulesets:list", "M2 5h12M2 11h12M5.5 3v4M10.5 9v4"),
        Entry("Annual report", "reports:list", "M3.5 2h9v12h-9zM6 11V9M8 11V5.5M10 11V7.5"),
        Entry("Data queries", "queries:list", "M2 3h12v8H7l-3 3v-3H2zM5 7h6"),
    ),
    "Admin": (
        Entry("Upload", "uploads:list", "M8 10.5V2.5M5 5.5l3-3 3 3M2.5 10.5v3h11v-3", True),
        Entry("Fetch", "fetching:list", "M8 2.5v8M5 7.5l3 3 3-3M2.5 10.5v3h11v-3", True),
        Entry("Users", "accounts:users", "M8 2a3 3 0 1 0 .01 0zM2.5 14c1-5 10-5 11 0", True),
        Entry("Log", "accounts:log", "M5.5 4h8M5.5 8h8M5.5 12h8M2.5 4h.1M2.5 8h.1M2.5 12h.1", True),
        Entry("Status", "jobs:status", "M1.5 8h3l2-5 3 10 2-5h3", True),
    ),
    "More": (
        Entry("Jobs", "jobs:list", "M8 2a6 6 0 1 0 .01 0zM8 5v3l2 2"),
        Entry(
            "Glossary",
            "ui:glossary",
            "M8 4C6 2.5 4 2.5 2 3v10c2-.5 4-.5 6 1 2-1.5 4-1.5 6-1V3c-2-.5-4-.5-6 1v10",
        ),
        Entry("API", "api:docs", "M5.5 4.5 2 8l3.5 3.5M10.5 4.5 14 8l-3.5 3.5"),
    ),
}


def sections(request: HttpRequest) -> list[dict[str, Any]]:
    """The entries that the user may follow, with the one for the present app marked."""
    is_admin = getattr(request.user, "is_admin", False)
    app = request.resolver_match.app_name if request.resolver_match else None
    urls = {entry: reverse(entry.url_name) for group in NAVIGATION.values() for entry in group}
    within = [entry for entry, url in urls.items() if url != "/" and request.path.startswith(url)]
    current = within or [entry for entry, url in urls.items() if url == "/" and app == "events"]
    found = []
    for heading, entries in NAVIGATION.items():
        links = [
            {"entry": entry, "url": urls[entry], "current": entry in current}
            for entry in entries
            if is_admin or not entry.admin_only
        ]
        if links:
            found.append({"heading": heading, "links": links})
    return found
