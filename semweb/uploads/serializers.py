from typing import Any

from rest_framework import serializers

from pricing.markets import MARKETS
from scheduler.tables.decisions import choices_from
from semweb.api.serializers import RecordSerializer
from semweb.days.models import StoredDay
from semweb.uploads.items import Answers
from semweb.uploads.models import Upload


class FilesSerializer(serializers.Serializer[Any]):
    files = serializers.ListField(child=serializers.FileField(allow_empty_file=True), default=list)
    amends = serializers.PrimaryKeyRelatedField(
        queryset=Upload.objects.all(),
        required=False,
        help_text="A draft to replace. Its files are kept, unless one here has the same name.",
    )
    without = serializers.ListField(
        child=serializers.CharField(trim_whitespace=False),
        default=list,
        help_text="The names of that draft's files to leave out.",
    )


class AnswersSerializer(serializers.Serializer[Any]):
    name = serializers.CharField(
        required=False,
        max_length=200,
        help_text="Of the one day in the files. Default: its file's.",
    )
    trading_day = serializers.DateField(
        required=False, help_text="Of an undated pglib-uc instance."
    )
    day = serializers.PrimaryKeyRelatedField(
        queryset=StoredDay.objects.all(), required=False, help_text="The stored day to amend."
    )
    replace_tables = serializers.BooleanField(
        required=False, help_text="Default: keep the stored rows that the tables do not name."
    )
    queue_runs = serializers.BooleanField(required=False, help_text="A `policy` run of each day.")
    columns = serializers.ListField(
        child=serializers.CharField(),
        required=False,
        help_text="Default: those named like a price.",
    )
    market = serializers.ChoiceField(list(MARKETS), required=False)
    timezone = serializers.CharField(required=False, max_length=60)
    replace_prices = serializers.BooleanField(
        required=False, help_text="Default: keep a differing price beside the stored one."
    )
    choices = serializers.ListField(
        child=serializers.CharField(max_length=640),
        required=False,
        help_text="Each as KEY=VALUE, with a key from the preview's `understood`.",
    )

    def answers(self) -> Answers:
        self.is_valid(raise_exception=True)
        cells = {
            name: value for name, value in self.validated_data.items() if name != "fingerprint"
        }
        cells["columns"] = tuple(cells.get("columns", ()))
        cells["choices"] = choices_from(cells.get("choices", ()), "choices")
        return Answers(**cells)


class ConfirmationSerializer(AnswersSerializer):
    fingerprint = serializers.CharField(
        required=False, help_text="A preview's. Nothing is stored if the effect is no longer that."
    )


class ProblemSerializer(serializers.Serializer[Any]):
    message = serializers.CharField()
    file = serializers.CharField(allow_null=True)
    table = serializers.CharField(allow_null=True)
    row = serializers.IntegerField(allow_null=True)
    column = serializers.CharField(allow_null=True)
    unit = serializers.CharField(allow_null=True)
    fix = serializers.CharField(allow_null=True)


class DecisionSerializer(serializers.Serializer[Any]):
    key = serializers.CharField(help_text="Names the choice that would change it.")
    label = serializers.CharField()  # type: ignore[assignment]
    sentence = serializers.CharField(help_text="Empty where there is nothing to remark on.")
    value = serializers.CharField(help_text="Empty for a question that needs an answer.")
    options = serializers.ListField(
        child=serializers.ListField(child=serializers.CharField()),
        help_text="Pairs of a value and its label. With none, the value is free text.",
    )
    file = serializers.CharField(allow_null=True)


class UploadItemSerializer(serializers.Serializer[Any]):
    kind = serializers.CharField()
    title = serializers.CharField()
    summary = serializers.CharField()
    details = serializers.DictField()


class PreviewSerializer(serializers.Serializer[Any]):
    id = serializers.IntegerField()
    ready = serializers.BooleanField(help_text="There are no problems, so it can be confirmed.")
    fingerprint = serializers.CharField()
    items = UploadItemSerializer(many=True)
    problems = ProblemSerializer(many=True)
    warnings = ProblemSerializer(many=True)
    understood = DecisionSerializer(many=True)
    asked = serializers.ListField(
        child=serializers.CharField(), help_text="The answers that matter."
    )
    column_choices = serializers.ListField(child=serializers.CharField())


class UploadOutcomeSerializer(serializers.Serializer[Any]):
    title = serializers.CharField()
    message = serializers.CharField()
    url = serializers.CharField(help_text="Of its page.")
    changed = serializers.BooleanField()


class UploadSerializer(RecordSerializer[Upload]):
    outcomes = UploadOutcomeSerializer(many=True, read_only=True)

    class Meta:
        model = Upload
        fields = ["id", "title", "status", "author", "created_at", "outcomes"]
        read_only_fields = ["id", "title", "status", "created_at"]


class DayChangeSerializer(serializers.Serializer[Any]):
    table = serializers.CharField()
    row = serializers.CharField()
    action = serializers.CharField(help_text="`added`, `removed` or `changed`.")
    column = serializers.CharField()
    old = serializers.CharField()
    new = serializers.CharField()


class CarryOverSerializer(serializers.Serializer[Any]):
    run = serializers.IntegerField(min_value=1, help_text="A finished run of the day before.")


class CarriedOverSerializer(UploadOutcomeSerializer):
    version = serializers.IntegerField(help_text="The day's current version afterwards.")
    warnings = ProblemSerializer(many=True)
