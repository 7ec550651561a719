"""An investigation as a zip that holds all that is needed to check it."""

import hashlib
import io
import json
import os
import platform
import zipfile
from collections.abc import Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import PurePosixPath
from typing import Any, NamedTuple

from pydantic import ValidationError

from pricing.investigations.results import Investigation
from pricing.rules import Rules
from pricing.runs.run import Run
from scheduler.day import Day
from scheduler.errors import InputError, Problem
from scheduler.files import day_from_tables
from scheduler.immutable import Record
from scheduler.settings import SolveOptions, settings_error
from scheduler.tables import open_sources

FORMAT_VERSION = 1
MANIFEST = "manifest.json"
_FILES = {
    "day": "day.json",
    "rules": "rules.json",
    "run_options": "run_options.json",
    "options": "investigation_options.json",
    "investigation": "investigation.json",
}
_WHAT_IFS = "what_ifs.json"  # Only where there are some.


class WhatIf(Record):
    """The day with changes, solved under the same rules."""

    title: str
    day: Day
    options: SolveOptions
    run: Run


class Evidence(Record):
    day: Day
    rules: Rules
    run_options: SolveOptions  # Of the run under investigation.
    options: SolveOptions  # Of the investigation's own solves.
    investigation: Investigation
    what_ifs: tuple[WhatIf, ...] = ()


class Manifest(Record):
    format_version: int
    versions: dict[str, str]
    input_hash: str
    sha256: dict[str, str]
    about: dict[str, Any] = {}


class Opened(NamedTuple):
    evidence: Evidence
    manifest: Manifest
    altered: list[str]  # The files that are not the ones which the manifest lists.


def versions() -> dict[str, str]:
    """Of the software that a result depends on."""
    found = {"python": platform.python_version()}
    for package in ("semweb", "highspy", "pyomo", "numpy", "numba"):
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = "checkout"
    return found


def evidence_zip(
    evidence: Evidence, *, about: Mapping[str, Any] | None = None, report_html: str = ""
) -> bytes:
    """`about` is for people: a title, notes, a conclusion."""
    parts: dict[str, Any] = evidence.model_dump(mode="json", exclude={"day"})
    parts["day"] = evidence.day.to_tables()
    files = {name: json.dumps(parts[part]).encode() for part, name in _FILES.items()}
    if evidence.what_ifs:
        pairs = zip(parts["what_ifs"], evidence.what_ifs, strict=True)
        listed = [fields | {"day": one.day.to_tables()} for fields, one in pairs]
        files[_WHAT_IFS] = json.dumps({"what_ifs": listed}).encode()
    if report_html:
        files["report.html"] = report_html.encode()
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        versions=versions(),
        input_hash=evidence.day.content_hash(),
        sha256={name: hashlib.sha256(data).hexdigest() for name, data in files.items()},
        about=dict(about or {}),
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def read_evidence(path: str | os.PathLike[str]) -> Opened:
    """From the zip, or from a folder into which it was unpacked."""
    files = {
        PurePosixPath(source.name.replace("\\", "/")).name: source.data
        for source in open_sources(path)
    }
    if missing := [name for name in (MANIFEST, *_FILES.values()) if name not in files]:
        message = f"This is not an investigation's evidence: it has no {missing[0]}."
        raise InputError([Problem(message, file=str(path))])
    listed = _json(files, MANIFEST)
    if listed.get("format_version") != FORMAT_VERSION:
        message = f"Its format is {listed.get('format_version')!r}, and not {FORMAT_VERSION}."
        raise InputError([Problem(message, file=str(path), fix="A later semweb may read it.")])
    parts: dict[str, Any] = {part: _json(files, name) for part, name in _FILES.items()}
    if _WHAT_IFS in files:
        parts["what_ifs"] = _json(files, _WHAT_IFS).get("what_ifs")
    try:
        manifest = Manifest.model_validate(listed)
        evidence = Evidence.model_validate(parts | {"day": day_from_tables(parts["day"])})
    except ValidationError as error:
        raise InputError(settings_error(error, file=str(path)).problems[:20]) from None
    altered = [
        name
        for name in sorted({*_FILES.values(), *manifest.sha256, *({_WHAT_IFS} & files.keys())})
        if hashlib.sha256(files.get(name, b"")).hexdigest() != manifest.sha256.get(name)
    ]
    return Opened(evidence, manifest, altered)


def _json(files: Mapping[str, bytes], name: str) -> dict[str, Any]:
    try:
        found = json.loads(files[name])
    except (ValueError, RecursionError) as error:
        raise InputError([Problem(f"This is not valid JSON: {error}.", file=name)]) from None
    if not isinstance(found, dict):
        raise InputError([Problem("This should hold one JSON object.", file=name)])
    return found
