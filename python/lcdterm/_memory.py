"""The controller's display memory (DDRAM), and which of its cells are in view."""

from __future__ import annotations

from collections import namedtuple

from ._values import Size

LINE = 40
"""The cells in one line of the controller's memory."""
_USUAL_THIRD_ROW = 20
"""Where drivers that are not told the size start the third row, in the memory of the first."""

Place = tuple[int, int]
Shape = namedtuple("Shape", "rows cols dotsize")
"""The display as the script describes it. The names are RPLCD's."""


class Memory:
    """Text past the edge can be shifted into view, and text in row 0 runs on in row 2."""

    def __init__(self, shape: Shape | None) -> None:
        """Without a shape, it takes that of the display. Nothing is in view until `fit` has been called."""
        self.shift = 0
        self._given_shape = shape
        self._cells: dict[int, tuple[Place, str]] = {}
        """By address: the place that the script wrote to, and what it wrote."""
        self._changed: set[int] = set()
        self.fit(Size(0, 0))

    def fit(self, display: Size) -> None:
        """Lays the memory out for a display. Text stays in the row and the column that it was written to."""
        columns, rows = display
        self.shape = self._given_shape or Shape(rows, columns if rows > 2 else max(columns, _USUAL_THIRD_ROW), 8)
        # The usual 16x1 is wired as two rows of 8, and scripts say so.
        self._is_split = (self.shape.rows, self.shape.cols * 2) == (2, columns) and rows == 1
        self._size = Size(self.shape.cols, 2) if self._is_split else display
        self._ring = 2 * LINE if self.shape.rows == rows == 1 else LINE
        width = max(self.shape.cols, self._size.columns)
        # A display with wider rows has a second controller for the lower two.
        third = width if 2 * width <= LINE else 2 * LINE
        self._row_starts = (0, LINE, third, third + LINE)
        self._view = self._find_view()
        self._cells = {self._address(place): (place, cell) for place, cell in self._cells.values()}

    def clear(self) -> None:
        self.shift = 0
        self._cells = {}
        self._changed.clear()
        self._view = self._find_view()

    def put(self, place: Place, cell: str) -> bool:
        """Returns whether the cell held something else."""
        address = self._address(place)
        before = self._cell_at(address)
        self._cells[address] = (place, cell)
        self._changed.add(address)
        return before != cell

    def shift_left(self, cells: int) -> None:
        if cells % self._ring:
            self.shift = (self.shift + cells) % self._ring
            self._view = self._find_view()
            self._changed.update(self._view)

    def written_cells(self) -> dict[Place, str]:
        """The cells in view that have been written since the last clear."""
        return {place: self._cell_at(address) for address, place in self._view.items() if address in self._cells}

    def changed_cells(self) -> dict[Place, str]:
        """The cells in view that have been written or shifted since `forget_changes`."""
        return {place: self._cell_at(address) for address, place in self._view.items() if address in self._changed}

    def forget_changes(self) -> None:
        self._changed.clear()

    def in_view_at(self, place: Place) -> Place | None:
        return self._view.get(self._address(place))

    def _cell_at(self, address: int) -> str:
        return self._cells[address][1] if address in self._cells else " "

    def _address(self, place: Place) -> int:
        controller, start = divmod(self._row_starts[place[0]], 2 * LINE)
        return controller * 2 * LINE + (start + place[1]) % (2 * LINE)

    def _find_view(self) -> dict[int, Place]:
        view = {}
        columns, rows = self._size
        for row in range(rows):
            ring, start = divmod(self._row_starts[row], self._ring)
            for column in range(columns):
                address = ring * self._ring + (start + column + self.shift) % self._ring
                view[address] = (0, row * columns + column) if self._is_split else (row, column)
        return view
