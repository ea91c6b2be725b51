"""Plans as points and as value paths. A click picks the plan that is nearest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from rich.text import Text
from textual.events import Click
from textual.message import Message
from textual.widget import Widget

from mode_engine.analysis import wording
from mode_engine.core.arrays import Floats
from mode_engine.core.dominance import points_of
from mode_engine.core.problem import Problem
from mode_engine.core.solution import Solution

from ..canvas import Canvas
from .themed import palette_of

_REACH_CELLS = 4
_MOST_PATHS = 12
_CROWDED = 0.3


@dataclass(frozen=True)
class Scene:
    """`marks` are written at their plans. `levels` are the costs that bound the region still open.

    The plot closes in on marks that would be crowded; `zoomed` turns that round.
    """

    known: Sequence[Solution] = ()
    marks: Mapping[Solution, str] = field(default_factory=dict)
    liked: Sequence[Solution] = ()
    highlighted: Solution | None = None
    levels: Floats | None = None
    zoomed: bool = False

    @property
    def plans(self) -> list[Solution]:
        return [*self.marks, *self.known]


class Plot(Widget):
    @dataclass
    class Picked(Message):
        plan: Solution
        twice: bool

    def __init__(self, problem: Problem) -> None:
        super().__init__(classes="pane")
        self.problem, self.scene = problem, Scene()
        self.spots: dict[Solution, tuple[int, int]] = {}
        self._targets: list[Solution] = []
        self._cells = np.zeros((0, 2))

    def show(self, scene: Scene) -> None:
        self.scene = scene
        self.refresh()

    def render(self) -> Text:
        return self._drawn() if self.scene.plans else Text("\n The plans will appear here.", palette_of(self).faint)

    def on_click(self, click: Click) -> None:
        if (offset := click.get_content_offset(self)) and self._targets:
            # A cell is about twice as high as it is wide.
            distances = np.hypot(*((self._cells - offset) * (1, 2)).T)
            if distances.min() <= _REACH_CELLS:
                self.post_message(self.Picked(self._targets[distances.argmin()], click.chain > 1))

    def _drawn(self) -> Text:
        raise NotImplementedError

    def _style(self, plan: Solution) -> str:
        colour = palette_of(self).series[plan in self.scene.liked]
        return f"bold {colour}{' reverse' * (plan is self.scene.highlighted)}"


class TradeOffPlot(Plot):
    """`axes` are the objectives up and across."""

    axes = (0, 1)

    def on_mount(self) -> None:
        self.turn_axes(0)

    def turn_axes(self, step: int = 1) -> None:
        self.axes = next_axes(self.problem, self.axes, step)
        up, across = (wording.heading(self.problem.objectives[axis]) for axis in self.axes)
        self.border_title, self.border_subtitle = Text(up), Text(across)
        self.refresh()

    def _drawn(self) -> Text:
        scene, palette = self.scene, palette_of(self)
        places = self._places(points_of(scene.plans))
        marked = places[: len(scene.marks)] if len(scene.marks) > 1 else places
        crowded = bool((np.ptp(marked, axis=0) <= _CROWDED * np.ptp(places, axis=0)).all())
        canvas = Canvas(self.size.width, self.size.height, marked if crowded != scene.zoomed else places)
        if scene.levels is not None and np.isfinite(scene.levels).any():
            canvas.shade(self._places(np.array([scene.levels, np.full(len(scene.levels), -np.inf)])), palette.ground)
        canvas.dots(places[len(scene.marks) :], palette.faint, heavy=len(places) < canvas.area / 8)
        self.spots = {}
        for (plan, mark), place in zip(scene.marks.items(), places, strict=False):
            if spot := canvas.mark(place, mark, self._style(plan), aside=True):
                self.spots[plan] = spot[0] + canvas.left, spot[1]
        others = np.floor(canvas.cells(places[len(scene.marks) :])) + np.array([canvas.left, 0])
        pickable = len(self.spots) if len(scene.marks) > 1 else None
        self._targets = [*self.spots, *scene.known][:pickable]
        self._cells = np.vstack([np.reshape(list(self.spots.values()), (-1, 2)), others])[:pickable]
        return canvas.text(palette.faint)

    def _places(self, points: Floats) -> Floats:
        columns = [(self.problem.objectives[axis], points[:, axis]) for axis in reversed(self.axes)]
        return np.column_stack([objective.sign * costs + objective.constant for objective, costs in columns])


class PathsPlot(Plot):
    BORDER_TITLE = "Each plan as a line"

    def _drawn(self) -> Text:
        scene, palette, count = self.scene, palette_of(self), len(self.problem.objectives)
        points = points_of(scene.plans)
        spans = np.ptp(points, axis=0)
        scores = 1 - (points - points.min(axis=0)) / np.where(spans > 0, spans, np.inf)
        paths = {plan: np.column_stack([range(count), row]) for plan, row in zip(scene.plans, scores, strict=True)}
        names = [objective.name for objective in self.problem.objectives]
        frame = np.array([[-0.15, 0], [count - 0.85, 1]])
        canvas = Canvas(self.size.width, self.size.height, frame, names, {0.0: "worst", 1.0: "best"})
        for plan in scene.known[:: len(scene.known) // _MOST_PATHS + 1] if len(scene.marks) < 2 else ():
            canvas.line(paths[plan], palette.faint)
        for plan in sorted(scene.marks, key=lambda plan: plan is scene.highlighted):
            is_plain = plan is not scene.highlighted and plan not in scene.liked
            canvas.line(paths[plan], palette.faint if is_plain else palette.series[plan is not scene.highlighted])
        spots = [
            (plan, canvas.mark(point, mark, self._style(plan), aside=True))
            for plan, mark in scene.marks.items()
            for point in paths[plan]
        ]
        self._targets = [plan for plan, spot in spots if spot]
        self._cells = np.array([(spot[0] + canvas.left, spot[1]) for _, spot in spots if spot]).reshape(-1, 2)
        return canvas.text(palette.faint)


def next_axes(problem: Problem, axes: tuple[int, int], step: int = 1) -> tuple[int, int]:
    """Every pair in turn, and then each the other way round."""
    pairs = [(up, across) for up in range(len(problem.objectives)) for across in range(up + 1, len(problem.objectives))]
    pairs += [(across, up) for up, across in pairs]
    return pairs[(pairs.index(axes) + step) % len(pairs)]
