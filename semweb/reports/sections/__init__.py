"""The report's text, tables and figures: a module for each section, each with `write(results)`."""

from pricing.wording.labels import label


def lower(name: str) -> str:
    """A slack, kind or verdict, within a sentence."""
    return label(name).lower()
