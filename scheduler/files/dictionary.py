"""The schema in words, for the template workbook and the manual."""

from dataclasses import dataclass
from datetime import date, time
from inspect import cleandoc
from typing import Literal, get_args, get_origin

from scheduler.files.schema import ROW_TYPES
from scheduler.tables.cells import cell_type
from scheduler.tables.vocabulary import measure_of

_KINDS = {
    bool: "Yes/No",
    date: "date",
    time: "time",
    int: "whole number",
    float: "number",
    str: "text",
}


@dataclass(frozen=True)
class Column:
    name: str
    required: bool
    unit: str  # Or, where it has none, the kind of value.
    default: str  # Empty where the meaning says what an empty cell is.
    meaning: str
    choices: tuple[str, ...]
    aliases: tuple[str, ...]


def table_meaning(table: str) -> str:
    return cleandoc(ROW_TYPES[table].__doc__ or "")


def columns_of(table: str) -> list[Column]:
    row_type = ROW_TYPES[table]
    columns = []
    for name, field in row_type.model_fields.items():
        kind = cell_type(field.annotation)
        choices = get_args(kind) if get_origin(kind) is Literal else ()
        measure = measure_of(name)
        default = "" if field.is_required() or field.default is None else str(field.default)
        default = default[:5] if kind is time else default
        one_of = f" One of: {', '.join(choices)}." if choices else ""
        columns.append(
            Column(
                name,
                field.is_required(),
                measure.text if measure else _KINDS.get(kind, "choice"),
                "No" if field.default is False else default,
                f"{field.description}{one_of}",
                choices,
                row_type.ALIASES.get(name, ()),
            )
        )
    return columns


def tables_in_markdown() -> str:
    lines = []
    for table in ROW_TYPES:
        lines += ["", f"### {table}", "", table_meaning(table), ""]
        lines += ["| Column | Unit | Default | Meaning | Also called |", "| --- " * 5 + "|"]
        for column in columns_of(table):
            name = f"**`{column.name}`**" if column.required else f"`{column.name}`"
            cells = name, column.unit, column.default, column.meaning, ", ".join(column.aliases)
            lines.append(f"| {' | '.join(cells)} |")
    return "\n".join([*lines, "", ""])
