"""The report's charts, as Plotly figures. Plotly reads tags in any text, so all text is escaped."""

import html
import textwrap
from itertools import cycle, pairwise
from typing import Any

from ...analysis.blocks import Bars, Histograms, Scatter, Series
from ...analysis.wording import short
from ...modeling.plan_view import Flows

Figure = dict[str, Any]

# Fits an A4 page.
_WIDTH = 680
# Okabe and Ito's, which the colour-blind can tell apart. Shapes differ too, for a grey print.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_SYMBOLS = ("circle", "diamond", "square", "triangle-up", "x", "cross", "star", "triangle-down")
_DASHES = ("solid", "dash", "dot", "dashdot")
_GREY = "#94a3b8"
_MOST_PLACES = 9


def figure_of(chart: Scatter | Bars | Histograms | Flows) -> Figure:
    match chart:
        case Scatter():
            return _scatter(chart)
        case Bars():
            return _bars(chart)
        case Histograms():
            return _histograms(chart)
    return _network(chart.thinned(_MOST_PLACES))


def _text(text: str, width: int = 1000) -> str:
    return "<br>".join(html.escape(line, quote=False) for line in textwrap.wrap(text, width))


def _figure(traces: list[Figure], height: int, across: Figure, up: Figure, **layout: object) -> Figure:
    axis = {"automargin": True, "gridcolor": "#e5e9f0", "zeroline": False, "exponentformat": "SI"}
    return {
        "data": traces,
        "layout": {
            "width": _WIDTH,
            "height": height,
            "margin": {"l": 10, "r": 20, "t": 10, "b": 10},
            "font": {"family": "system-ui, sans-serif", "size": 12, "color": "#1e293b"},
            "xaxis": axis | across,
            "yaxis": axis | up,
            "legend": {"orientation": "h", "y": 1, "yanchor": "bottom"},
            **layout,
        },
    }


def _titled(title: str) -> Figure:
    return {"title": {"text": _text(title), "standoff": 10}}


def _ticks(names: list[str], width: int) -> Figure:
    return {"tickvals": list(range(len(names))), "ticktext": [_text(name, width) for name in names]}


def _scatter(chart: Scatter) -> Figure:
    styles, traces, named = zip(cycle(_COLOURS), cycle(_SYMBOLS)), [], {""}
    for series in chart.series:
        trace = _series(series, *((_GREY, "circle") if series.faint else next(styles)))
        traces.append(trace | {"showlegend": series.name not in named})
        named.add(series.name)
    across = _titled(chart.across) | (_ticks(list(chart.ticks), 24) if chart.ticks else {})
    return _figure(traces, 330, across, _titled(chart.up))


def _series(series: Series, colour: str, symbol: str) -> Figure:
    is_path = series.joined and series.faint
    return {
        "type": "scatter",
        "name": _text(series.name),
        "x": [point[0] for point in series.points],
        "y": [point[1] for point in series.points],
        "mode": "lines" if is_path else "markers" + "+lines" * series.joined + "+text" * bool(series.marks),
        "text": list(map(_text, series.marks)),
        "textposition": "top center",
        "cliponaxis": False,
        "hovertext": list(map(_text, series.hints)),
        "hoverinfo": "text" if series.hints else "x+y",
        "marker": {
            "color": colour,
            "symbol": symbol,
            "size": 14 if len(series.points) == 1 and not series.faint else 8,
        },
        "line": {"color": colour, "width": 1 if is_path else 2.5},
    }


def _bars(chart: Bars) -> Figure:
    names, lows, highs, remarks = map(list, zip(*chart.bars, strict=True)) if chart.bars else ([], [], [], [])
    rows = list(range(len(names)))
    traces = [
        {"type": "bar", "orientation": "h", "y": rows, "x": [end - chart.base for end in ends], "base": chart.base}
        | {"marker": {"color": colour}, "hoverinfo": "skip", "showlegend": False}
        for ends, colour in ((lows, _COLOURS[1]), (highs, _COLOURS[0]))
    ]
    notes = [
        {"text": _text(remark), "xref": "paper", "x": 1, "xanchor": "left", "y": row, "showarrow": False}
        for row, remark in enumerate(remarks)
    ]
    line = {"type": "line", "x0": chart.base, "x1": chart.base, "yref": "paper", "y0": 0, "y1": 1, "line": {"width": 1}}
    margin = {"l": 10, "r": 20 + 7 * min(40, max(map(len, remarks), default=0)), "t": 5, "b": 10}
    up = _ticks(names, 34) | {"autorange": "reversed", "showgrid": False, "ticklabelstandoff": 6}
    return _figure(
        traces, 40 + 28 * len(rows), {}, up, barmode="overlay", annotations=notes, shapes=[line], margin=margin
    )


def _histograms(chart: Histograms) -> Figure:
    middles = [(low + high) / 2 for low, high in pairwise(chart.edges)]
    traces = [
        {"type": "scatter", "mode": "lines", "name": _text(name), "x": middles, "y": list(counts), "fill": "tozeroy"}
        | {"line": {"shape": "hvh", "color": colour, "dash": dash}, "fillcolor": f"{colour}22", "showlegend": True}
        for (name, counts), colour, dash in zip(chart.counts.items(), cycle(_COLOURS), cycle(_DASHES))
    ]
    return _figure(traces, 240, {}, _titled("draws"))


def _network(flows: Flows) -> Figure:
    echelons = flows.places()
    tallest, widest = max(map(len, echelons.values())), max(flows.lanes.values())
    spots = {
        place: (column, (row + 0.5) / len(places) * tallest)
        for column, places in enumerate(echelons.values())
        for row, place in enumerate(places)
    }
    traces = []
    for (start, end), amount in flows.lanes.items():
        (x0, y0), (x1, y1), back = spots[start], spots[end], flows.goes_back(start, end)
        # A lane that goes back or passes an echelon bends away, so that it hides no other.
        bend = (0.12 + 0.05 * (x0 - x1) if back else -0.1 * (x1 - x0 - 1)) * tallest / 2
        traces.append(
            {"type": "scatter", "mode": "lines", "x": [x0, (x0 + x1) / 2, x1], "y": [y0, (y0 + y1) / 2 + bend, y1]}
            | {"hoverinfo": "text", "hovertext": _text(f"{start.name} to {end.name}: {short(amount)}"), "opacity": 0.55}
            | {
                "line": {
                    "width": 1 + 9 * amount / widest,
                    "color": _COLOURS[back],
                    "dash": _DASHES[2 * back],
                    "shape": "spline",
                }
            }
        )
    room = _WIDTH // len(echelons) // 7
    boxes = [
        {"text": f"{_text(place.name, room)}<br><b>{short(amount)}</b>", "x": spots[place][0], "y": spots[place][1]}
        | {"showarrow": False, "bgcolor": "#ffffff", "bordercolor": "#64748b", "borderpad": 2, "font": {"size": 10}}
        for places in echelons.values()
        for place, amount in places.items()
    ]
    across = _ticks(list(echelons), room) | {"side": "top", "showgrid": False, "range": [-0.5, len(echelons) - 0.5]}
    up = {"visible": False, "range": [tallest * 1.05, 0]}
    return _figure(traces, 90 + 62 * tallest, across, up, annotations=boxes, showlegend=False)
