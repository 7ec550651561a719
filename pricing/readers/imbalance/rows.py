"""The rows of the imbalance inputs, and tables of them read as whole columns."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import cache
from typing import Annotated, Any, ClassVar

from pydantic import AfterValidator, Field, TypeAdapter, ValidationError

from pricing.imbalance.stacks import HALF_HOUR, MAX_QUANTITY_MWH, PERIOD
from scheduler.day import plain_words
from scheduler.day.rows import Name, Signed
from scheduler.errors import InputError, Problem
from scheduler.immutable import Record
from scheduler.tables import Report, Table, read_rows
from scheduler.tables.column_matching import match_columns
from scheduler.tables.records import Basis, parse_columns
from scheduler.tables.stray_rows import overfull_rows


def _starts(length_seconds: float, name: str) -> AfterValidator:
    def check(moment: datetime) -> datetime:
        offset = moment.utcoffset()
        seconds = 60 * moment.minute + moment.second - (offset.total_seconds() if offset else 0)
        if seconds % length_seconds:
            raise ValueError(f"{moment:%H:%M:%S} is not the start of a {name}")
        return moment

    return AfterValidator(check)


PeriodStart = Annotated[datetime, _starts(PERIOD.total_seconds(), "five-minute period")]
HalfHourStart = Annotated[datetime, _starts(HALF_HOUR.total_seconds(), "half hour")]


class ActionRow(Record):
    """An accepted bid or offer, from a plain table or from PUB_5MinImbalPrcSuppInfo."""

    ALIASES: ClassVar[dict[str, tuple[str, ...]]] = {
        "unit": ("Resource Name", "Resource"),
        "price": ("PBOA", "PBO", "Bid Offer Price", "Bid Offer Price (PBO)"),
        "quantity_mwh": ("QBOA", "Quantity", "Bid Offer Acceptance Quantity (QBOA)"),
        "so_flag": ("FSO", "System Operator Flag", "System Operator Flag (FSO)"),
        "non_marginal_flag": ("FNM", "Non Marginal Flag (FNM)"),
        "start_time": ("Start Time (UTC)",),
        "constraints": ("ConstraintId",),
        "published_tniv": ("NetImbalanceVolumeTag",),
        "published_tpar": ("PriceAverageReferenceTag",),
        "published_tip": ("ImbalancePriceTag",),
        "published_qniv": ("NetImbalanceVolume",),
        "backup_price": ("MarketBackupPrice",),
        "scarcity_price": ("AdministeredScarcityPrice",),
    }
    PLAIN_WORDS: ClassVar[dict[str, tuple[str, ...]]] = {
        "unit": (*plain_words.UNITS["unit"], "Unit Name", "Unit ID"),
        "start_time": (*plain_words.TIMES, "Time UTC", "Local Time", "Period"),
        "price": ("Offer Price", "Bid Price"),
        "quantity_mwh": ("Volume", "Accepted Quantity", "Accepted Volume"),
        "non_marginal_flag": ("NM Flag",),
    }
    DESCRIPTIVE: ClassVar[tuple[str, ...]] = (
        *("constraints", "published_tniv", "published_tpar", "published_tip", "published_qniv"),
    )

    unit: Name
    start_time: PeriodStart
    price: Signed
    quantity_mwh: float = Field(ge=-MAX_QUANTITY_MWH, le=MAX_QUANTITY_MWH)
    so_flag: bool
    non_marginal_flag: bool
    rank: int | None = Field(None, ge=0, le=10**9)
    constraints: Name | None = None
    published_tniv: Signed | None = None
    published_tpar: Signed | None = None
    published_tip: Signed | None = None
    published_qniv: Signed | None = None
    backup_price: Signed | None = None
    scarcity_price: Signed | None = None


class PriceRow(Record):
    """PUB_5MinImbalPrc."""

    ALIASES: ClassVar[dict[str, tuple[str, ...]]] = {
        "published_price": ("ImbalancePrice",),
        "published_qniv": ("NetImbalanceVolume",),
        "published_pmea": ("PMEA",),
        "published_qpar": ("QPAR",),
        "backup_used": ("DefaultPriceUsage",),
        "backup_price": ("MarketBackupPrice",),
        "scarcity_price": ("AdministeredScarcityPrice",),
    }

    start_time: PeriodStart
    published_price: Signed | None = None
    published_qniv: Signed | None = None
    published_pmea: Signed | None = None
    published_qpar: float | None = Field(None, ge=0.001, le=1e9)
    backup_used: bool | None = None
    backup_price: Signed | None = None
    scarcity_price: Signed | None = None


class SettlementRow(Record):
    """PUB_30MinAvgImbalPrc."""

    ALIASES: ClassVar[dict[str, tuple[str, ...]]] = {
        "settlement_price": ("ImbalanceSettlementPrice",)
    }

    start_time: HalfHourStart
    settlement_price: Signed | None = None


def read_columns(
    table: Table,
    row_type: type[Record],
    report: Report,
    basis: Basis | None = None,
    prepare: Callable[[Table, dict[str, int]], object] | None = None,
) -> dict[str, Any]:
    """The valid rows by column, with their line numbers in `line`.

    A year has millions of rows and few distinct values, so those are checked, not the rows. Only
    a table that fails is read row by row, to say where. SEMO's reports need no basis.
    """
    warnings: list[Problem] = []
    trial, copy = report.apart(warnings.append), replace(table, derived=dict(table.derived))
    try:
        places = match_columns(copy, row_type, trial)
        if prepare:
            prepare(copy, places)
        columns = parse_columns(copy, row_type, places, trial, basis)
        clean = all(is_valid_column(row_type, n, [*{*cells}]) for n, cells in columns.items())
        clean = clean and not overfull_rows(table, trial)
    except InputError:
        clean = False
    if clean:
        for warning in warnings:
            report.warn(warning)
        return {**columns, "line": table.lines}
    rows = read_rows(table, row_type, report, basis, prepare)
    found = {name: [getattr(row, name) for row in rows.valid] for name in row_type.model_fields}
    return found | {"line": [table.lines[index] for index in rows.indexes]}


def is_valid_column(row_type: type[Record], name: str, values: list[Any]) -> bool:
    try:
        _column_type(row_type, name).validate_python(values)
    except ValidationError:
        return False
    return True


@cache
def _column_type(row_type: type[Record], name: str) -> TypeAdapter[Any]:
    cell = row_type.model_fields[name].rebuild_annotation()
    return TypeAdapter(list[cell])  # type: ignore[valid-type]
