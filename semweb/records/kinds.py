"""The kinds of record that are frozen when they close, and what is kept of each."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.module_loading import import_string

from semweb.ui.papers import Paper


@dataclass(frozen=True)
class Kind:
    """Its parts are named by their paths, since their apps lie above this one."""

    name: str  # Revisions store it, so it stays for good.
    model_label: str  # Of a `Closable`.
    paper: str  # Takes the record.
    serializer: str
    figures: tuple[str, ...]  # The serializer's keys that are worked out, and not stored.
    files: Mapping[str, str] = field(default_factory=dict)  # Besides the paper, by suffix.
    asides: tuple[str, ...] = ()  # Sections of the paper that are no part of its answer.

    @property
    def records(self) -> Any:
        return apps.get_model(self.model_label)._default_manager.all()

    def paper_of(self, record: Model) -> Paper:
        paper: Paper = import_string(self.paper)(record)
        return paper


_KINDS = (
    Kind(
        "investigation",
        "investigations.StoredInvestigation",
        "semweb.investigations.paper.paper_of",
        "semweb.investigations.api.InvestigationDetailSerializer",
        ("headline", "explanation", "answer", "periods"),
        files={"zip": "semweb.investigations.evidence.evidence_bytes"},
        asides=("Notes", "Record"),
    ),
    Kind(
        "proposal",
        "proposals.Proposal",
        "semweb.proposals.paper.paper_of",
        "semweb.proposals.serializers.EvaluatedProposalSerializer",
        ("answers", "coverage"),
        asides=("Comments",),
    ),
    Kind(
        "query",
        "queries.DataQuery",
        "semweb.queries.paper.paper_of",
        "semweb.queries.api.DataQueryDetailSerializer",
        ("result", "explanation", "limits_warning"),
    ),
    Kind(
        "report",
        "reports.Report",
        "semweb.reports.document.paper_of",
        "semweb.reports.api.ParameterReportDetailSerializer",
        ("result",),
        files={"xlsx": "semweb.reports.document.workbook_of"},
    ),
    Kind(
        "note",
        "notes.MarketNote",
        "semweb.notes.paper.paper_of",
        "semweb.notes.api.MarketNoteDetailSerializer",
        ("explanation", "markets"),
        files={"xlsx": "semweb.notes.paper.workbook_of"},
    ),
)
KINDS = {kind.name: kind for kind in _KINDS}


def kind_of(record: Model) -> Kind | None:
    return next((kind for kind in _KINDS if kind.model_label == record._meta.label), None)
