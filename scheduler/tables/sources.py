"""Files, folders and zips as named bytes. Nothing is ever unpacked to disk."""

import gzip
import hashlib
import io
import lzma
import os
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Literal

from scheduler.errors import InputError, system_fault
from scheduler.tables.limits import MEGABYTE, Limits, over_limit
from scheduler.tables.problems import printable, refusal
from scheduler.tables.text import marked_encoding

Format = Literal["zip", "gzip", "workbook", "json", "xml", "text"]

OLD_OFFICE = b"\xd0\xcf\x11\xe0"

_LITTER = {"__macosx", "thumbs.db", "desktop.ini"}
_DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, lzma.LZMAError),
    *(EOFError, OSError, OverflowError, RuntimeError, ValueError),
)


@dataclass(frozen=True)
class Source:
    """A file's content, under the name that messages use."""

    name: str
    data: bytes = field(repr=False)

    @cached_property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()

    @property
    def path(self) -> PurePosixPath:
        """Without the .gz of a file that was compressed."""
        path = PurePosixPath(self.name.replace("\\", "/"))
        return path.with_suffix("") if path.suffix.lower() == ".gz" else path

    @property
    def format(self) -> Format:
        """What the content is, whatever the name says."""
        if self.data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
            with open_zip(self) as archive:
                marks = {"[Content_Types].xml", "content.xml"} & set(archive.namelist())
                return "workbook" if marks else "zip"
        if self.data.startswith(OLD_OFFICE):
            return "workbook"
        if self.data.startswith(b"\x1f\x8b"):
            return "gzip"
        head = self.data[:4096].decode(marked_encoding(self.data) or "latin-1", "ignore")
        first = head.lstrip("\ufeff \t\r\n")[:1]
        if first == "<":
            return "xml"
        suffix = self.path.suffix.lower()
        is_json = first == "{" or suffix == ".json" or (first == "[" and suffix != ".csv")
        return "json" if is_json else "text"


def open_sources(path: str | os.PathLike[str], *, nested: bool = True) -> list[Source]:
    """A file, or the files in a folder or zip. Unless `nested`, those are left as they are."""
    path, is_folder = Path(path), os.path.isdir(path)  # noqa: PTH112
    found = map(read_file, files_in(path) if is_folder else [path])
    if nested:
        return unpack(found)
    sources = list(found)
    is_zip = not is_folder and sources[0].format == "zip"
    return _members(sources[0], Limits.current().unpacked_mb * MEGABYTE) if is_zip else sources


def files_in(folder: Path) -> list[Path]:
    """A folder's files at any depth, without what operating systems leave there."""
    found: list[Path] = []
    most = Limits.current().files
    for parent, folders, files in os.walk(folder):
        folders[:] = [name for name in folders if not _is_litter(name)]
        found += (Path(parent, name) for name in files if not _is_litter(name))
        if len(found) > most:
            raise refusal(printable(str(folder)), over_limit("files", "Too many files"))
    if not found:
        raise refusal(printable(str(folder)), "The folder holds no files.")
    return sorted(found)


def read_file(path: Path) -> Source:
    name, most = printable(str(path)[-250:]), Limits.current().file_mb * MEGABYTE
    try:
        check_file_size(name, size := path.stat().st_size)
        with path.open("rb") as file:
            data = file.read((size or most) + 1)  # A pipe has no size.
    except OSError as error:
        raise refusal(name, f"{system_fault(error)}.") from None
    check_file_size(name, len(data))
    return Source(name, data)


def check_file_size(name: str, size: int) -> None:
    if size > Limits.current().file_mb * MEGABYTE:
        raise refusal(name, over_limit("file_mb", "The file is too large"))


def unpack(sources: Iterable[Source]) -> list[Source]:
    """The sources, with each zip or .gz file replaced by what it holds."""
    limits = Limits.current()
    found: list[Source] = []
    room = limits.unpacked_mb * MEGABYTE
    for source in sources:
        check_file_size(source.name, len(source.data))
        source = _inflated(source)
        for member in _members(source, room) if source.format == "zip" else [source]:
            file = _inflated(member)
            if file.format in ("zip", "gzip"):
                raise refusal(file.name, "A zip inside a zip is not opened.", "Unpack it first.")
            room -= unpacked_size(file) if file.format == "workbook" else len(file.data)
            if room < 0:
                raise refusal(source.name, over_limit("unpacked_mb", "Too large when unpacked"))
            found.append(file)
        if len(found) > limits.files:
            raise refusal(source.name, over_limit("files", "Too many files"))
    return found


def _inflated(source: Source) -> Source:
    if source.format != "gzip":
        return source
    try:
        with gzip.open(io.BytesIO(source.data)) as file:
            data = file.read(Limits.current().file_mb * MEGABYTE + 1)
    except _DAMAGE:
        message = "The compressed file is damaged or cut short."
        raise refusal(source.name, message, "Save or download it again.") from None
    check_file_size(source.name, len(data))
    if data[257:262] == b"ustar":
        raise refusal(source.name, "This is a tar archive.", "Unpack it, or zip its files.")
    return Source(source.name, data)


@contextmanager
def open_zip(source: Source) -> Iterator[zipfile.ZipFile]:
    # Each entry costs memory as soon as the archive is opened.
    if source.data.count(b"PK\x01\x02") > 4 * Limits.current().files:
        raise refusal(source.name, over_limit("files", "Too many files"))
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            for entry in archive.infolist():
                _check_entry(source, entry)
            yield archive
    except InputError:
        raise
    except _DAMAGE:
        message = "The zip or workbook is damaged or cut short."
        raise refusal(source.name, message, "Save or download it again.") from None


def _check_entry(source: Source, entry: zipfile.ZipInfo) -> None:
    if entry.flag_bits & 1:
        raise refusal(source.name, "The zip has a password.", "Zip the files without one.")
    # Only these two can be unpacked a bounded piece at a time.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        message = "The zip uses an unusual compression method."
        raise refusal(source.name, message, "Zip the files again with the standard one (deflate).")


def unpacked_size(source: Source) -> int:
    """As declared, which is all that is ever read."""
    if source.data.startswith(OLD_OFFICE):
        return len(source.data)
    with open_zip(source) as archive:
        return sum(entry.file_size for entry in archive.infolist())


def _members(source: Source, room: int) -> list[Source]:
    if unpacked_size(source) > room:
        raise refusal(source.name, over_limit("unpacked_mb", "Too large when unpacked"))
    members = []
    with open_zip(source) as archive:
        for entry in sorted(archive.infolist(), key=lambda entry: entry.filename):
            path = PurePosixPath(entry.filename.replace("\\", "/"))
            if path.is_absolute() or ".." in path.parts:
                message = f"The entry {printable(entry.filename)!r} points outside the zip."
                raise refusal(source.name, message, "Zip the files again from their own folder.")
            if entry.filename.endswith(("/", "\\")) or any(map(_is_litter, path.parts)):
                continue
            name = f"{source.name}/{printable(str(path))}"
            check_file_size(name, entry.file_size)
            with archive.open(entry) as file:
                members.append(Source(name, file.read(entry.file_size)))
    if not members:
        raise refusal(source.name, "The zip holds no files.")
    return members


def _is_litter(name: str) -> bool:
    return name.startswith((".", "~$")) or name.casefold() in _LITTER
