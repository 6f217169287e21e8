"""The controller's display memory (DDRAM), and which of its cells are in view."""

from __future__ import annotations

from typing import NamedTuple

LINE = 40
"""The cells in one line of the controller's memory."""

Place = tuple[int, int]


class Shape(NamedTuple):
    rows: int
    cols: int
    dotsize: int


class Memory:
    """Text past the edge can be shifted into view, and text in row 0 runs on in row 2."""

    def __init__(self, shape: Shape, rows: int, columns: int) -> None:
        # The usual 16x1 is wired as two rows of 8, and scripts say so.
        self._is_split = (shape.rows, shape.cols * 2) == (2, columns) and rows == 1
        self._size = (2, shape.cols) if self._is_split else (rows, columns)
        self._ring = 2 * LINE if shape.rows == rows == 1 else LINE
        width = max(shape.cols, self._size[1])
        # A display with wider rows has a second controller for the lower two.
        third = width if 2 * width <= LINE else 2 * LINE
        self._row_starts = (0, LINE, third, third + LINE)
        self.clear()

    def clear(self) -> None:
        self.shift = 0
        self._cells: dict[int, str] = {}
        self._changed: set[int] = set()
        self._view = self._find_view()

    def put(self, place: Place, cell: str) -> bool:
        """Returns whether the cell held something else."""
        address = self._address(place)
        before = self._cells.get(address, " ")
        self._cells[address] = cell
        self._changed.add(address)
        return before != cell

    def shift_left(self, cells: int) -> None:
        if cells % self._ring:
            self.shift = (self.shift + cells) % self._ring
            self._view = self._find_view()
            self._changed.update(self._view)

    def take_changes(self) -> dict[Place, str]:
        changes = {place: self._cells.get(at, " ") for at, place in self._view.items() if at in self._changed}
        self._changed.clear()
        return changes

    def in_view_at(self, place: Place) -> Place | None:
        return self._view.get(self._address(place))

    def _address(self, place: Place) -> int:
        controller, start = divmod(self._row_starts[place[0]], 2 * LINE)
        return controller * 2 * LINE + (start + place[1]) % (2 * LINE)

    def _find_view(self) -> dict[int, Place]:
        view = {}
        rows, columns = self._size
        for row in range(rows):
            ring, start = divmod(self._row_starts[row], self._ring)
            for column in range(columns):
                address = ring * self._ring + (start + column + self.shift) % self._ring
                view[address] = (0, row * columns + column) if self._is_split else (row, column)
        return view
