"""What the API's requests and records share."""

from typing import Any, TypeVar

from django.db.models import Model
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.utils.model_meta import RelationInfo

from semweb.accounts.models import User
from semweb.api.errors import refuse_unknown_keys

M = TypeVar("M", bound=Model)


def read(body: type[serializers.BaseSerializer[Any]], data: Any) -> dict[str, Any]:
    """The checked values of a request's body or query. Bad input is answered with a 400."""
    given = body(data=data)
    given.is_valid(raise_exception=True)
    return dict(given.validated_data)


class StrictSerializer(serializers.Serializer[Any]):
    @classmethod
    def read(cls, request: Request) -> dict[str, Any]:
        """The request's values. A misspelt key is refused, or it would silently take a default."""
        return read(cls, request.data)

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        refuse_unknown_keys(self)
        return attrs


class RecordSerializer(serializers.ModelSerializer[M]):
    # It gives each user by name. A docstring would become every subclass's in the OpenAPI schema.

    def build_relational_field(self, field_name: str, relation_info: RelationInfo) -> Any:
        if relation_info.related_model is not User:
            return super().build_relational_field(field_name, relation_info)
        nullable = bool(relation_info.model_field and relation_info.model_field.null)
        source = f"{field_name}.username"
        return serializers.CharField, {"source": source, "allow_null": nullable, "read_only": True}


# With which the fields of every `JobRecord` begin.
JOB_RECORD_FIELDS = ("id", "requested_by", "created_at", "job")
