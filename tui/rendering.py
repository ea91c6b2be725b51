"""Blocks as Rich renderables. All text is Text, so that no label from the user's data is read as markup."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle

import numpy as np
from rich import box
from rich.columns import Columns
from rich.console import Console, ConsoleOptions, RenderableType, RenderResult
from rich.table import Table
from rich.text import Text

from mode_engine.analysis.blocks import Bars, Block, Code, Histograms, Listing, Scatter
from mode_engine.analysis.wording import short, short_figures
from mode_engine.modeling.plan_view import Flows

from .canvas import Canvas

_WIDEST_CHART = 110
_MARKS = "●◆■▲✚✖○◇□△"
_LEVELS = " ▁▂▃▄▅▆▇█"
_PLACES_IN_AN_ECHELON = 6
_START_OF_A_LONG_WORD = re.compile(r"(?<!\S)(?=\S{14})\S{1,12}_")


@dataclass(frozen=True)
class Palette:
    series: Sequence[str] = ("cyan", "yellow", "magenta", "green", "blue", "red")
    faint: str = "dim"
    ground: str = ""


def new_table() -> Table:
    return Table(box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, collapse_padding=True)


def broken_at_underscores(name: str) -> str:
    """For a crowded table, in which Rich would break a long word between any two letters."""
    return _START_OF_A_LONG_WORD.sub("\\g<0>\n", name)


@dataclass(frozen=True)
class Rendered:
    """The blocks one under the other, in the width at hand."""

    blocks: Sequence[Block]
    palette: Palette = Palette()
    most_rows: int | None = None
    chart_height: int = 14

    def __rich_console__(self, console: Console, options: ConsoleOptions) -> RenderResult:
        before: Block | None = None
        for block in self.blocks:
            if isinstance(block, Listing) and (block.filed or not block.rows):
                continue
            if before is not None and not (isinstance(block, str) and isinstance(before, str)):
                yield Text()
            yield from self._parts(before := block, options.max_width)

    def _parts(self, block: Block, width: int) -> Iterator[RenderableType]:
        if isinstance(block, str | Code):
            yield Text(block if isinstance(block, str) else block.text)
            return
        if title := f"What passes each place, in {block.unit}" if isinstance(block, Flows) else block.title:
            yield Text(title, "bold")
        match block:
            case Listing():
                yield from self._table(block, width)
            case Scatter():
                yield from self._scatter(block, min(width, _WIDEST_CHART))
            case Bars():
                yield from self._bars(block, min(width, _WIDEST_CHART))
            case Histograms():
                yield from self._histograms(block)
            case Flows():
                yield self._echelons(block.thinned(_PLACES_IN_AN_ECHELON))

    def _table(self, listing: Listing, width: int) -> Iterator[RenderableType]:
        table, (header, *rows) = new_table(), listing.spelt()
        if sum(max(map(len, column)) + 2 for column in zip(header, *rows[: self.most_rows], strict=True)) > width + 2:
            header = list(map(broken_at_underscores, header))
        for name, numeric in zip(header, listing.numeric(), strict=True):
            table.add_column(Text(name), justify="right" if numeric else "left", overflow="fold")
        for row in rows[: self.most_rows]:
            table.add_row(*map(Text, row))
        yield table
        if len(rows) > table.row_count:
            yield Text(f"and {len(rows) - table.row_count:,} more", self.palette.faint)

    def _scatter(self, chart: Scatter, width: int) -> Iterator[RenderableType]:
        drawn = [each for each in chart.series if each.points]
        if not drawn:
            yield Text("There is no plan to show.")
            return
        canvas = Canvas(width, self.chart_height, np.vstack([each.points for each in drawn]), chart.ticks)
        looks, legend = zip(cycle(_MARKS), cycle(self.palette.series)), Text()
        for series in sorted(drawn, key=lambda each: not each.faint):
            mark, style = ("·", self.palette.faint) if series.faint else next(looks)
            if series.joined:
                canvas.line(np.array(series.points), style)
            marks = series.marks or [mark] * len(series.points)
            for point, own in zip(series.points, marks, strict=True):
                canvas.mark(np.array(point), own or mark, f"bold {style}")
            if series.name:
                legend.append_text(Text.assemble((marks[0], f"bold {style}"), f" {series.name}   "))
        yield Text(f"up: {chart.up}   across: {chart.across}", self.palette.faint)
        yield canvas.text(self.palette.faint)
        yield from [legend] if legend else []

    def _bars(self, chart: Bars, width: int) -> Iterator[RenderableType]:
        ends = [chart.base, *(end for _, *own, _ in chart.bars for end in own)]
        low, high = min(ends), max(ends)
        names, remarks = (min(max((len(str(bar[at])) for bar in chart.bars), default=0), width // 3) for at in (0, 3))
        room = max(width - names - remarks - 3, 8)
        grid, middle = Table.grid(padding=(0, 1)), round((chart.base - low) / (high - low or 1.0) * room)
        grid.add_column(overflow="fold", width=names)
        grid.add_column(no_wrap=True, width=room + 1)
        grid.add_column(justify="left" if chart.base else "right", overflow="fold")
        for name, *own, remark in chart.bars:
            left, right = (round((end - low) / (high - low or 1.0) * room) for end in own)
            below, above = (
                ("▇" * (middle - left), self.palette.series[1]),
                ("▇" * (right - middle), self.palette.series[0]),
            )
            grid.add_row(Text(name), Text.assemble(" " * left, below, ("│", self.palette.faint), above), Text(remark))
        if chart.base:
            least, base, most = short_figures([low, chart.base, high], digits=4)
            grid.add_row(
                "",
                Text(least + most.rjust(room + 1 - len(least)), self.palette.faint),
                Text(f"│ is {base}", self.palette.faint),
            )
        yield grid

    def _histograms(self, chart: Histograms) -> Iterator[RenderableType]:
        grid = Table.grid(padding=(0, 1))
        grid.add_column(overflow="fold")
        grid.add_column(no_wrap=True)
        for (name, counts), style in zip(chart.counts.items(), cycle(self.palette.series)):
            levels = np.ceil(np.array(counts) / max(*counts, 1) * (len(_LEVELS) - 1)).astype(int)
            grid.add_row(Text(name), Text("".join(_LEVELS[level] for level in levels), style))
        least, most = short_figures([chart.edges[0], chart.edges[-1]], digits=4)
        grid.add_row("", Text(least + most.rjust(len(chart.edges) - 1 - len(least)), self.palette.faint))
        yield grid

    def _echelons(self, flows: Flows) -> Table:
        """An echelon in each row, and under it what it sends to the others."""
        grid, echelons, order = Table.grid(padding=(0, 1), expand=True), flows.places(), flows.echelons.index
        grid.add_column(justify="right", overflow="fold")
        grid.add_column(overflow="fold", ratio=1)
        for echelon, places in echelons.items():
            boxes = [
                Text(f"[{place.name} {short(amount)}]", self.palette.series[0]) for place, amount in places.items()
            ]
            grid.add_row(Text(echelon, "bold"), Columns(boxes))
            sent = {
                other: sum(
                    amount
                    for (start, end), amount in flows.lanes.items()
                    if (start.echelon, end.echelon) == (echelon, other)
                )
                for other in echelons
            }
            arrows = [
                f"{'▲' if order(other) < order(echelon) else '▼'} {short(amount)} to {other}"
                for other, amount in sent.items()
                if amount
            ]
            if arrows:
                grid.add_row("", Text(f"  {'   '.join(arrows)}", self.palette.faint))
        return grid
