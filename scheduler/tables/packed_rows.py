"""The rows of a long CSV file. A string for each cell would take eight times the file's size."""

from array import array
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, zip_longest
from typing import Any, NamedTuple, overload

BLOCK_ROWS = 512
_JOINT = "\x00"  # Text that holds it is refused before it is cut into cells.
Row = tuple[str, ...]


class Block(NamedTuple):
    """BLOCK_ROWS rows, or fewer at the end of a file."""

    columns: list[str]  # Each one's cells, joined.
    widths: Sequence[int]  # How many cells each row has.

    @staticmethod
    def of(rows: Sequence[Sequence[str]]) -> "Block":
        columns = zip_longest(*rows, fillvalue="")
        return Block(list(map(_JOINT.join, columns)), array("I", map(len, rows)))

    def cells(self, index: int) -> list[str]:
        if index >= len(self.columns):
            return [""] * len(self.widths)
        cells = self.columns[index].split(_JOINT)
        shared: dict[str, str] = {}  # Tables repeat themselves, so equal cells share one string.
        return list(map(shared.setdefault, cells, cells))

    def rows(self) -> list[Row]:
        rows = zip(*(column.split(_JOINT) for column in self.columns), strict=True)
        return [row[:width] for row, width in zip(rows, self.widths, strict=True)]


class PackedRows(Sequence[Row]):
    """Quick to read by column or in order, and slow to read at random."""

    def __init__(self, blocks: list[Block], places: Sequence[int]) -> None:
        self._blocks, self._places = blocks, places  # Of its rows, among all those of the blocks.
        self._open: tuple[int, list[Row]] = -1, []

    def __len__(self) -> int:
        return len(self._places)

    @overload
    def __getitem__(self, at: int) -> Row: ...
    @overload
    def __getitem__(self, at: slice) -> "PackedRows": ...
    def __getitem__(self, at: int | slice) -> "Row | PackedRows":
        if isinstance(at, slice):
            return PackedRows(self._blocks, self._places[at])
        return self._row(self._places[at])

    def __iter__(self) -> Iterator[Row]:
        return map(self._row, self._places)

    def _row(self, place: int) -> Row:
        block, row = divmod(place, BLOCK_ROWS)
        if block != self._open[0]:
            self._open = block, self._blocks[block].rows()
        return self._open[1][row]

    def column(self, index: int) -> list[str]:
        """A row that is too short has an empty cell."""
        found: list[str] = []
        for block, places in groupby(self._places, BLOCK_ROWS.__rfloordiv__):
            cells = self._blocks[block].cells(index)
            found += [cells[place % BLOCK_ROWS] for place in places]
        return found

    def part(self, indexes: Iterable[int]) -> "PackedRows":
        return PackedRows(self._blocks, picked(self._places, indexes))


def picked(items: Sequence[Any], indexes: Iterable[int]) -> Sequence[Any]:
    """Some rows, or their numbers, held as compactly as all of them were."""
    if isinstance(items, PackedRows):
        return items.part(indexes)
    chosen = map(items.__getitem__, indexes)
    return array("q", chosen) if isinstance(items, array | range) else list(chosen)
