"""A plot of characters, for the commands and the screen alike. It can say what it has drawn at a cell."""

import math
from collections.abc import Sequence

import numpy as np
from rich.text import Text

from mode_engine.analysis.wording import short_figures
from mode_engine.core.arrays import Floats

# The bit of each dot of a braille character, by its row and its column.
_DOTS = np.array([[0x01, 0x08], [0x02, 0x10], [0x04, 0x20], [0x40, 0x80]])
_BRAILLE = 0x2800
_MARGIN = 0.06


class Canvas:
    """Frames the points, which are (across, up), in `width` by `height` cells that include the axes."""

    def __init__(
        self,
        width: int,
        height: int,
        framed: Floats,
        ticks: Sequence[str] = (),
        up_ticks: dict[float, str] | None = None,
    ) -> None:
        low, high = framed.min(axis=0), framed.max(axis=0)
        margin = _MARGIN * np.where(high - low > 1e-9 * np.abs(high), high - low, np.maximum(np.abs(high), 1))
        self.low, self.high = low - margin, high + margin
        self._rows = max(height - 2, 2)
        self._up = up_ticks or _ticks(self.low[1], self.high[1], max(2, min(6, self._rows // 2)))
        self.left = max(map(len, self._up.values()), default=0) + 1
        self._columns = max(width - self.left, 4)
        self._across = dict(enumerate(ticks)) or _ticks(self.low[0], self.high[0], max(2, min(7, self._columns // 10)))
        self._named = bool(ticks)
        self._bits = np.zeros((self._rows, self._columns), dtype=int)
        self._marks = np.full(self._bits.shape, "", dtype=object)
        self._styles = np.full(self._bits.shape, "", dtype=object)
        self._grounds = np.full(self._bits.shape, "", dtype=object)

    def cells(self, points: Floats) -> Floats:
        """The (column, row) of each, counted from the first cell within the axes, with fractions."""
        shares = (np.reshape(points, (-1, 2)) - self.low) / (self.high - self.low)
        return np.column_stack([shares[:, 0] * self._columns, (1 - shares[:, 1]) * self._rows])

    @property
    def area(self) -> int:
        return self._bits.size

    def dots(self, points: Floats, style: str, heavy: bool) -> None:
        """`heavy` ones take a cell each; of the others, eight fit into one."""
        if not heavy:
            self._dots_at(self.cells(points), style)
        for point in points if heavy else ():
            self.mark(point, "•", style)

    def line(self, points: Floats, style: str) -> None:
        cells = self.cells(points)
        along = np.linspace(0, len(cells) - 1, 4 * max(self._columns, 2 * self._rows) + 1)
        self._dots_at(np.column_stack([np.interp(along, range(len(cells)), side) for side in cells.T]), style)

    def shade(self, corners: Floats, style: str) -> None:
        """Tints a rectangle, and rules those of its sides that are in view."""
        cells = self.cells(np.clip(corners, self.low, self.high))
        (left, top), (right, bottom) = cells.min(axis=0).astype(int), cells.max(axis=0).astype(int)
        self._grounds[top : bottom + 1, left : right + 1] = style
        for row in (each for each in (top, bottom) if 0 < each < self._rows):
            self._marks[row, left : right + 1] = "┄"
        for column in (each for each in (left, right) if 0 < each < self._columns):
            self._marks[top : bottom + 1, column] = "┊"

    def mark(self, point: Floats, text: str, style: str, aside: bool = False) -> tuple[int, int] | None:
        """Gives the cell where it begins. With `aside`, it moves a little rather than hide a number."""
        ((column, row),) = self.cells(point)
        if not (0 <= row < self._rows and 0 <= column < self._columns):
            return None
        row, first = int(row), int(column)
        starts = [min(max(first + step, 0), self._columns - len(text)) for step in (0, 1, -1, 2, -2, 3, -3, 4, -4)]
        free = (
            at
            for at in starts
            if not any(each.isdigit() or each == "*" for each in self._marks[row, at : at + len(text)])
        )
        start = max(next(free, starts[0]) if aside else starts[0], 0)
        for at, character in enumerate(text[: self._columns], start):
            self._marks[row, at], self._styles[row, at] = character, style
        return start, row

    def text(self, axis_style: str = "dim") -> Text:
        labels = {int(self.cells(np.array([self.low[0], at]))[0, 1]): label for at, label in self._up.items()}
        text = Text(no_wrap=True, overflow="crop")
        for row in range(self._rows):
            text.append(f"{labels.get(row, ''):>{self.left - 1}}{'┤' if row in labels else '│'}", axis_style)
            for bits, mark, style, ground in zip(
                self._bits[row], self._marks[row], self._styles[row], self._grounds[row], strict=True
            ):
                text.append(
                    mark or (chr(_BRAILLE + bits) if bits else " "),
                    f"{style or axis_style} {ground}" if mark or bits else ground,
                )
            text.append("\n")
        return text.append(self._lower_axis(), axis_style)

    def _dots_at(self, cells: Floats, style: str) -> None:
        inside = cells[((cells >= 0) & (cells < (self._columns, self._rows))).all(axis=1)]
        across, down = (inside * (2, 4)).astype(int).T
        where = down // 4, across // 2
        np.bitwise_or.at(self._bits, where, _DOTS[down % 4, across % 2])
        self._styles[where], self._marks[where] = style, ""

    def _lower_axis(self) -> str:
        axis, labels, width = ["─"] * self._columns, "", self.left + self._columns
        for at, label in self._across.items():
            column = min(int(self.cells(np.array([at, self.low[1]]))[0, 0]), self._columns - 1)
            room = self._columns // len(self._across) - 1
            label = label if len(label) <= room or not self._named else f"{label[: room - 1]}…"
            start = max(0, min(self.left + column - len(label) // 2, width - len(label)))
            if start > len(labels) or not labels:
                axis[column], labels = "┬", labels.ljust(start) + label
        return f"{'└':>{self.left}}{''.join(axis)}\n{labels}"


def _ticks(low: float, high: float, most: int) -> dict[float, str]:
    """At round values."""
    power = 10.0 ** math.floor(math.log10((high - low) / most))
    step = next(power * factor for factor in (1, 2, 2.5, 5, 10, 20) if (high - low) / (power * factor) <= most + 0.5)
    values = [step * count for count in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return dict(zip(values, short_figures(values), strict=True))
