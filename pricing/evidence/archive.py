"""An investigation as a zip that holds all that is needed to check it."""

import hashlib
import io
import json
import os
import platform
import tomllib
import zipfile
from collections.abc import Mapping, Sequence
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path, PurePosixPath
from typing import Any, NamedTuple

from pydantic import TypeAdapter, ValidationError

from pricing.findings.finding import Finding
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
_LISTS = {"what_ifs": "what_ifs.json", "other_days": "other_days.json"}  # Where there are some.
_PRICES = "published.json"  # In place of `_FILES`, or beside them.
_CASE = "case.json"  # The manifest's `about`, where it has a checksum.


class WhatIf(Record):
    """The day with changes, solved under the same rules."""

    title: str
    day: Day
    options: SolveOptions
    run: Run  # The plain solve. A zip of 1.1.0 or earlier has nothing below.
    base_run: Run | None = None  # Of the unchanged day, by the same solver.
    like_for_like: tuple[Run, Run] | None = None  # Before and after, which the finding compares.
    finding: Finding | None = None


class OtherDay(WhatIf):
    """The run of another day that the investigation covers."""

    rules: Rules


class Evidence(Record):
    day: Day
    rules: Rules
    run_options: SolveOptions  # Of the run under investigation.
    options: SolveOptions  # Of the investigation's own solves.
    investigation: Investigation
    what_ifs: tuple[WhatIf, ...] = ()
    other_days: tuple[OtherDay, ...] = ()


class PriceEvidence(Record):
    """A published price: all that its answer was worked out from, and that answer."""

    title: str
    data: dict[str, Any]
    finding: Finding


class Manifest(Record):
    format_version: int
    versions: dict[str, str]
    input_hash: str  # Of the day. Empty if there is no run.
    sha256: dict[str, str]
    about: dict[str, Any] = {}


class Opened(NamedTuple):
    evidence: Evidence | None
    manifest: Manifest
    altered: list[str]  # The files that are not the ones which the manifest lists.
    prices: tuple[PriceEvidence, ...] = ()


def versions() -> dict[str, str]:
    """Of the software that a result depends on."""
    found = {"python": platform.python_version()}
    for package in ("semweb", "highspy", "pyomo", "numpy", "numba"):
        try:
            found[package] = version(package)
        except PackageNotFoundError:
            found[package] = _checkout_version() if package == "semweb" else "checkout"
    return found


def _checkout_version() -> str:
    try:
        text = (Path(__file__).parents[2] / "pyproject.toml").read_text(encoding="utf-8")
        return f"{tomllib.loads(text)['project']['version']} (checkout)"
    except (OSError, ValueError, KeyError):
        return "checkout"


def evidence_zip(
    evidence: Evidence | None,
    *,
    prices: Sequence[PriceEvidence] = (),
    about: Mapping[str, Any] | None = None,
    report_html: str = "",
    others: Mapping[str, bytes] | None = None,
) -> bytes:
    """`about` and `others` are for people: a title, notes, a conclusion, and further files."""
    files = _run_files(evidence) if evidence else {}
    if prices:
        listed = [price.model_dump(mode="json") for price in prices]
        files[_PRICES] = json.dumps({"prices": listed}).encode()
    if about:
        files[_CASE] = json.dumps(about, indent=2).encode()
    if report_html:
        files["report.html"] = report_html.encode()
    files |= others or {}
    manifest = Manifest(
        format_version=FORMAT_VERSION,
        versions=versions(),
        input_hash=evidence.day.content_hash() if evidence else "",
        sha256={name: hashlib.sha256(data).hexdigest() for name, data in files.items()},
        about=dict(about or {}),
    )
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(MANIFEST, manifest.model_dump_json(indent=2))
        for name, data in files.items():
            archive.writestr(name, data)
    return content.getvalue()


def _run_files(evidence: Evidence) -> dict[str, bytes]:
    parts: dict[str, Any] = evidence.model_dump(mode="json", exclude={"day"})
    parts["day"] = evidence.day.to_tables()
    files = {name: json.dumps(parts[part]).encode() for part, name in _FILES.items()}
    for part, name in _LISTS.items():
        pairs = zip(parts[part], getattr(evidence, part), strict=True)
        if listed := [fields | {"day": one.day.to_tables()} for fields, one in pairs]:
            files[name] = json.dumps({part: listed}).encode()
    return files


def read_evidence(path: str | os.PathLike[str]) -> Opened:
    """From the zip, or from a folder into which it was unpacked."""
    files = {
        PurePosixPath(source.name.replace("\\", "/")).name: source.data
        for source in open_sources(path, nested=False)
    }
    has_run = files.keys().isdisjoint((_CASE, _PRICES)) or files.keys() & _FILES.values()
    needed = list(_FILES.values()) if has_run else []
    if missing := [name for name in (MANIFEST, *needed) if name not in files]:
        message = f"This is not an investigation's evidence: it has no {missing[0]}."
        raise InputError([Problem(message, file=str(path))])
    listed = _json(files, MANIFEST)
    if listed.get("format_version") != FORMAT_VERSION:
        message = f"Its format is {listed.get('format_version')!r}, and not {FORMAT_VERSION}."
        raise InputError([Problem(message, file=str(path), fix="A later semweb may read it.")])
    try:
        manifest = Manifest.model_validate(listed)
        evidence = _run_evidence(files) if has_run else None
        given = _json(files, _PRICES).get("prices") if _PRICES in files else ()
        prices = TypeAdapter(tuple[PriceEvidence, ...]).validate_python(given)
    except ValidationError as error:
        raise InputError(settings_error(error, file=str(path)).problems[:20]) from None
    altered = [
        name
        for name in sorted(
            {*needed, *manifest.sha256, *({*_LISTS.values(), _PRICES} & files.keys())}
        )
        if hashlib.sha256(files.get(name, b"")).hexdigest() != manifest.sha256.get(name)
    ]
    if _CASE in files and _CASE not in altered and _json(files, _CASE) != manifest.about:
        altered.append(_CASE)
    return Opened(evidence, manifest, altered, prices)


def _run_evidence(files: Mapping[str, bytes]) -> Evidence:
    parts: dict[str, Any] = {part: _json(files, name) for part, name in _FILES.items()}
    parts |= {part: _json(files, name).get(part) for part, name in _LISTS.items() if name in files}
    return Evidence.model_validate(parts | {"day": day_from_tables(parts["day"])})


def _json(files: Mapping[str, bytes], name: str) -> dict[str, Any]:
    try:
        found = json.loads(files[name])
    except (ValueError, RecursionError) as error:
        raise InputError([Problem(f"This is not valid JSON: {error}.", file=name)]) from None
    if not isinstance(found, dict):
        raise InputError([Problem("This should hold one JSON object.", file=name)])
    return found
