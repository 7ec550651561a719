"""Recognising files by their content, and storing all that they hold or none of it."""

from collections.abc import Iterable

from django.db import transaction
from django.urls import reverse
from django.utils.module_loading import import_string

from scheduler.errors import InputError, Problem
from scheduler.tables import Source, unpack
from semweb.accounts.models import User
from semweb.uploads.items import Answers, File, Outcome, Reading
from semweb.uploads.remembering import remember, remembered

# Each takes a Reading, marks the files that it uses as claimed, and adds items and problems.
LOADERS = (
    # First, so that each large result is let go of before the next is read.
    "semweb.uploads.auction_loader.read_auction_files",
    "semweb.uploads.unit_loader.read_units",
    "semweb.uploads.msq_loader.read_published_msq",
    "semweb.uploads.day_loader.read_days",
    "semweb.uploads.offer_loader.read_offers",
    "semweb.imbalance.loader.read_imbalance",
    "semweb.uploads.price_loader.read_prices",
)
_KNOWN = (
    "Days, tables of a day, price histories, MSQ, auction results and curves, and SEMO's "
    "imbalance reports can be loaded."
)


def read_files(named: Iterable[Source], answers: Answers, found: Iterable[Source] = ()) -> Reading:
    """Understand the files that were named, and those found in folders. Nothing is stored."""
    reading = Reading(answers, remembered())
    report = reading.report
    with report.collecting():
        named = list(named)
        chosen = {source.name for source in named}
        sources = unpack([*named, *found])
        reading.files = [File(source, report, source.name not in chosen) for source in sources]
    for loader in LOADERS:
        with report.collecting():
            import_string(loader)(reading)
    is_empty = not reading.items and reading.is_ready
    for file in reading.files:
        if not file.claimed and file.among_others and not is_empty:
            report.warn(Problem("Not recognised, and ignored.", file.source.name))
        elif not file.claimed:
            message = "This file was not recognised." if file.source.data else "The file is empty."
            report.error(Problem(message, file.source.name, fix=_KNOWN))
    if not reading.items and reading.is_ready:
        report.error(Problem("There is nothing to store in these files.", fix=_KNOWN))
    reading.files = []  # Their cells are no longer needed, and may be many.
    return reading


def prepare_all(reading: Reading) -> None:
    """Best called before a transaction begins, since every other writer waits for that."""
    reverse("uploads:list")  # The first address that a command asks for imports every view.
    for item in reading.items if reading.is_ready else ():
        item.prepare()


def store_all(reading: Reading, user: User | None) -> list[Outcome]:
    if not reading.is_ready:
        raise InputError([*reading.report.errors, *reading.questions])
    prepare_all(reading)
    with transaction.atomic():
        remember(reading.report.understood, reading.answers.choices)
        return [item.store(user) for item in reading.items]
