import json
import re
from dataclasses import asdict

from scheduler.files import day_from_tables
from scheduler.files.dictionary import columns_of, tables_in_markdown
from scheduler.files.schema import ROW_TYPES
from scheduler.tables import Limits
from scheduler.tables.headers import column_named
from scheduler.tables.limits import setting_name
from tests.support import CASES

PAGE = (CASES.parent.parent / "docs" / "data-format.md").read_text(encoding="utf-8")


def test_the_manual_is_current():
    assert tables_in_markdown() in PAGE, "Run scripts/describe-tables."
    for limit, value in asdict(Limits()).items():
        assert f"| `{setting_name(limit)}` | {value:,} |" in PAGE


def test_the_manuals_example_is_a_day():
    assert day_from_tables(json.loads(re.search(r"(?s)```json(.*?)```", PAGE)[1])).periods == 1


def test_every_column_is_explained_and_each_alias_means_only_it():
    for table, row_type in ROW_TYPES.items():
        assert set(row_type.ALIASES) <= set(row_type.model_fields)
        assert all(field.description for field in row_type.model_fields.values())
        for column in columns_of(table):
            assert {column_named(word, row_type) for word in (column.name, *column.aliases)} == {
                column.name
            }
