"""A quick way through CSV files that a program wrote, since a year has millions of rows."""

import io
import re

import numpy as np
import pandas as pd

from pricing.imbalance.stacks import PERIOD, utc
from pricing.readers.imbalance.rows import ActionRow, is_valid_column
from scheduler.tables import Limits, Source
from scheduler.tables.numbers import is_gap

_FLAGS = ("so_flag", "non_marginal_flag")
_TEXTS = {
    "unit": re.compile(r"\w[\w.-]*( [\w.-]+)*"),
    "start_time": re.compile(r"20\d\d-\d\d-\d\d[T ]([01]\d|2[0-3]):\d\d(:00)?(Z|\+00:00)?"),
    **dict.fromkeys(_FLAGS, re.compile("[01]")),
}
_NUMBERS = {
    "price": re.compile(r"-?\d+(\.\d+)?"),
    "quantity_mwh": re.compile(r"-?\d+(\.\d+)?"),
    "rank": re.compile(r"\d+"),
}
_PATTERNS = _TEXTS | _NUMBERS


def read_plain_csv(source: Source) -> pd.DataFrame | None:
    """The actions, with their `line`, if each header and cell can be read in one way only.

    Otherwise None, and the table reader decides: it alone warns and refuses.
    """
    data, limits = source.data, Limits.current()
    headers = data[:200].partition(b"\n")[0].rstrip(b"\r").decode("latin-1").split(",")
    if sorted({*headers, "rank"}) != sorted(_PATTERNS) or len({*headers}) < len(headers):
        return None
    lines = data.count(b"\n") + (not data.endswith(b"\n"))
    cells = lines * len(headers)
    if not (1 < lines < limits.rows and cells < limits.cells and data.isascii()):
        return None
    if b'"' in data or b"\0" in data or data.count(b",") != cells - lines:
        return None
    try:
        texts = pd.read_csv(io.BytesIO(data), dtype=object, na_filter=False, low_memory=False)
        if len(texts) != lines - 1 or not isinstance(texts.index, pd.RangeIndex):
            return None
        columns = {name: _column(name, texts[name]) for name in headers}
    except ValueError:
        return None
    return pd.DataFrame(columns | {"line": np.arange(2, lines + 1, dtype=np.int32)})


def _column(name: str, cells: "pd.Series[str]") -> "pd.Index[float] | pd.DatetimeIndex":
    """Each distinct cell is checked and converted once. Raises ValueError at any doubt."""
    codes, found = pd.factorize(cells.to_numpy())
    if not all(map(_PATTERNS[name].fullmatch, found)):
        raise ValueError(name)
    if name == "start_time":
        times = utc(pd.to_datetime(list(found), utc=True, format="ISO8601"))
        if not times.equals(times.floor(PERIOD)):
            raise ValueError(name)
        return times[codes]
    values = list(found) if name == "unit" else [float(cell) + 0.0 for cell in found]
    if not is_valid_column(ActionRow, name, values) or (name == "unit" and any(map(is_gap, found))):
        raise ValueError(name)
    kind = "str" if name == "unit" else "int8" if name in _FLAGS else "float64"
    return pd.Index(values).astype(kind)[codes]
