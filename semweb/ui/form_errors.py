"""The engine's refusals, put beside the fields that they are about and in their labels' words."""

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace

from django import forms
from django.utils.text import capfirst

from pricing.rules.parameters import parameters
from scheduler.errors import InputError, Problem

_MOST_PROBLEMS = 20
_PLACE = re.compile(r"([a-z0-9_.]+): (?:Value error, )?(.*)", re.DOTALL)
# A name in the code's style, unless it is part of something quoted.
_NAME = re.compile(r"“[^”]*”|\b[a-z][a-z0-9]*(?:_[a-z0-9]+)+\b")


@contextmanager
def refusals_on(form: forms.BaseForm, field: str | None = None) -> Iterator[None]:
    """Goes around what a valid form does, so that a refusal comes back with what was typed."""
    try:
        yield
    except InputError as error:
        labels = {name: str(form[name].label) for name in form.fields}
        for problem in error.problems[:_MOST_PROBLEMS]:
            about, words = _reworded(problem, labels)
            form.add_error(about or field, words)


def in_users_words(error: InputError) -> str:
    """For a page that has no form to put it in."""
    return "\n".join(_reworded(problem, {})[1] for problem in error.problems)


def _reworded(problem: Problem, fields: Mapping[str, str]) -> tuple[str | None, str]:
    """The field that it is about, if there is one, and its words."""
    if problem.file:  # Its names are the file's own, which is where the user must mend them.
        return None, str(problem)
    place, message = (
        found.groups() if (found := _PLACE.match(problem.message)) else ("", problem.message)
    )
    labels = {parameter.path: parameter.title for parameter in parameters()}

    def labelled(name: re.Match[str]) -> str:
        within = f"{place}.{name[0]}"
        known = (
            fields.get(within) or fields.get(name[0]) or labels.get(within) or labels.get(name[0])
        )
        return f"“{known}”" if known else name[0]

    message = _NAME.sub(labelled, message)
    field = _field_at(place, fields)
    if title := not field and labels.get(_field_at(place, labels) or ""):
        message = f"{title}: {message}"
    return field, str(replace(problem, message=str(capfirst(message)) if place else message))


def _field_at(place: str, names: Mapping[str, str]) -> str | None:
    """A form may name its field by the whole path, by its last part, or with `_` for each dot."""
    parts = [part for part in place.split(".") if not part.isdecimal()]
    holders = (".".join(parts[:end]) for end in range(len(parts), 0, -1))
    tried = (*holders, f"{place}.steps", "_".join(parts), parts[-1])
    return next((name for name in tried if name in names), None)
