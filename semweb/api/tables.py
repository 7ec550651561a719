"""A page's table, as the API gives it."""

from typing import Any

from rest_framework import serializers

from semweb.ui.exports import plain
from semweb.ui.tables import Table


class TableSerializer(serializers.Serializer[Table]):
    title = serializers.CharField()
    columns = serializers.SerializerMethodField()
    rows = serializers.SerializerMethodField()

    def get_columns(self, table: Table) -> list[str]:
        return [column.heading for column in table.columns]

    def get_rows(self, table: Table) -> list[list[Any]]:
        return [list(map(plain, row)) for row in table.rows]
