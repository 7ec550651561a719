from typing import Any

from django import forms
from django.utils.html import escape

from pricing.markets import MARKETS
from pricing.readers.column_roles import CONTENT_TOPIC, LEFT_OUT, ROLE_TOPIC
from scheduler.tables import Decision
from semweb.days.models import StoredDay
from semweb.ui.forms import DateInput
from semweb.uploads.items import Answers, Reading

_CHOICE = "choice:"
_MARKETS = {"sem": "SEM: from 06:00, cap 1,000", "isem": "I-SEM: from 23:00, cap by date"}


class _AnyChoices(forms.MultipleChoiceField):
    """The choices are known only once the files have been read, and the reader checks them."""

    def valid_value(self, value: Any) -> bool:
        return True


class AnswersForm(forms.Form):
    name = forms.CharField(
        label="Store the day as",
        required=False,
        max_length=200,
        help_text="A stored day's name makes this its next version.",
    )
    trading_day = forms.DateField(required=False, widget=DateInput())
    day = forms.ModelChoiceField(
        StoredDay.objects.all(), label="Apply to the stored day", required=False, empty_label="None"
    )
    columns = _AnyChoices(
        label="Price columns", required=False, widget=forms.CheckboxSelectMultiple
    )
    market = forms.ChoiceField(
        choices={"": "The one in force on the date"} | {name: _MARKETS[name] for name in MARKETS},
        required=False,
    )
    timezone = forms.CharField(
        label="Time zone",
        required=False,
        max_length=60,
        help_text="Of times that name none. Default: Irish time for SEM, UTC for I-SEM.",
    )
    replace_tables = forms.BooleanField(
        label="Replace whole tables",
        required=False,
        help_text="Otherwise rows that are not named are kept.",
    )
    replace_prices = forms.BooleanField(
        label="Replace stored prices",
        required=False,
        help_text="Otherwise a different price for a stored time is kept beside it.",
    )

    def answers(self, *, queue_runs: bool = False) -> Answers:
        self.is_valid()
        cells = {name: value for name, value in self.cleaned_data.items() if value}
        cells["columns"] = tuple(cells.get("columns", ()))
        choices = {
            name.removeprefix(_CHOICE): value.strip()[:300]
            for name, value in self.data.items()
            if name.startswith(_CHOICE) and value.isprintable()
        }
        return Answers(**cells, queue_runs=queue_runs, choices=choices)

    def fit(self, reading: Reading) -> None:
        """Keep the fields that matter to these files."""
        columns = self.fields["columns"]
        assert isinstance(columns, _AnyChoices)
        columns.choices = [(name, name) for name in reading.column_choices]
        # Roles and the choice of zone do the work of these, unless the address gives them.
        asked = reading.asked - {
            name for name in ("columns", "timezone") if not self.data.get(name)
        }
        self.fields = {n: f for n, f in self.fields.items() if n in asked or n in self.errors}
        if "name" in self.fields and reading.items:
            self.fields["name"].widget.attrs["placeholder"] = reading.items[0].title


class ChoicesForm(forms.Form):
    """A field for each thing that the readers decided. An empty one leaves it to them."""

    def __init__(self, reading: Reading) -> None:
        chosen, decisions = reading.report.choices, reading.report.understood
        super().__init__(initial={_CHOICE + key: value for key, value in chosen.items()})
        self.given = any(reading.answers.choices.values())
        by_key: dict[str, Decision] = {}
        # Questions first, then what was remarked on.
        for decision in sorted(decisions, key=lambda each: (bool(each.value), not each.sentence)):
            by_key.setdefault(decision.key, decision)
        by_key.pop("", None)
        self.main: list[forms.BoundField] = []
        self.others: list[forms.BoundField] = []
        self.doubts: list[tuple[str | None, forms.BoundField]] = []  # Asked in the open.
        roles: dict[str, tuple[str | None, list[forms.BoundField], list[forms.BoundField]]] = {}
        for number, (key, decision) in enumerate(by_key.items()):
            field = self.fields[_CHOICE + key] = _field(decision, chosen.get(key, ""))
            field.widget.attrs["id"] = f"choice-{number}"
            if decision.topic.startswith(ROLE_TOPIC):
                field.widget.attrs["form"] = "answers"
                header = key.removeprefix(decision.topic)
                _, read, left_out = roles.setdefault(header, (decision.file, [], []))
                (left_out if decision.value == LEFT_OUT else read).append(self[_CHOICE + key])
                continue
            if decision.topic == CONTENT_TOPIC:
                field.widget.attrs["form"] = "answers"
                self.doubts.append((decision.file, self[_CHOICE + key]))
                continue
            is_main = decision.sentence or chosen.get(key)
            (self.main if is_main else self.others).append(self[_CHOICE + key])
        self.roles = list(roles.values())  # For each header: its file, and its columns' fields.
        said: dict[str | None, dict[str, bool]] = {}
        for decision in decisions:
            key = decision.key
            is_remembered = key in reading.remembered and reading.remembered[key] == chosen[key]
            if decision.value and (decision.sentence or is_remembered):
                value = dict(decision.options).get(decision.value, decision.value)
                sentence = decision.sentence or f"{decision.label}: {value}."
                own = said.setdefault(decision.file, {})
                own[sentence] = own.get(sentence, False) or is_remembered
        self.statement = [(file, list(sentences.items())) for file, sentences in said.items()]
        for shown in self.main if len(said) > 1 else ():
            shown.help_text = escape(by_key[shown.name.removeprefix(_CHOICE)].file or "")


def _field(decision: Decision, chosen: str) -> forms.Field:
    if not decision.options:
        widget = forms.TextInput({"placeholder": "" if chosen else decision.value})
        return forms.CharField(label=decision.label, required=False, widget=widget)
    options = dict(decision.options)
    if chosen:
        unchosen = "Work it out from the file"
    else:
        unchosen = f"{options.get(decision.value, decision.value)} (as read)"
    first = {"": unchosen if decision.value else "Choose"}
    return forms.ChoiceField(label=decision.label, required=False, choices=first | options)
