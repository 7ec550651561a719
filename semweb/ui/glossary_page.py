"""The glossary as a page of the manual."""

from semweb.ui.glossary import GLOSSARY

_HEAD = """# Glossary

<!-- Written by scripts/describe-terms, from semweb/ui/glossary.py. -->

The app shows these explanations wherever a term appears. [Concepts](concepts.md) works through the
main ones.

| Term | Meaning |
| --- | --- |
"""


def glossary_in_markdown() -> str:
    terms = sorted(GLOSSARY.values(), key=lambda term: term.name.casefold())
    return _HEAD + "".join(f"| {t.name[0].upper()}{t.name[1:]} | {t.meaning} |\n" for t in terms)
