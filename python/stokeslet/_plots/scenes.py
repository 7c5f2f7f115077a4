"""The bodies of a run, their beat, their flow and their movie."""

import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib import animation
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import Normalize, to_rgba
from matplotlib.figure import Figure

from .._arrays import Array
from .._native import InputError, Run, take_log, top_of_a_scale
from .._records import StokesletWarning
from . import meshes
from .charts import axes_for
from .flow import Flow
from .pens import BODIES, FLOOR, LINES, FlatPen, SpacePen

Body = dict[str, Any]
Pen = FlatPen | SpacePen

COLOURINGS = ("body", "speed", "force", "error")
FLOOR_COLOUR, OUTLINE_COLOUR, GLASS_COLOUR = "#eee9de", "#9a8f78", "#5a7d9b"
LINK_COLOUR, PATH_COLOUR, FLOW_COLOUR = "#999999", "#d55e00", "#7fa6c4"
# A beat overlays up to this many frames by default. More would hide each other.
MOST_OVERLAID = 17
# No tube's radius is drawn below this share of the bodies' size, or it would vanish.
THINNEST = 0.004
# A wall that is seen edge on is as thick as this share of its length.
THICKNESS_OF_A_WALL = 0.03
# More dots than this would hide each other, and are smaller.
CROWD = 400
# The labels of axes, or a colour bar, take about this many inches.
ROOM_OF_LABELS = 0.9
# Streamlines follow a grid of this many points a side.
GRID = 120
# At this density matplotlib still starts three lines across a plane.
LEAST_DENSITY = 0.1


def _facing(plane: str, dimension: int) -> Array:
    """The directions of a viewer to whom the two axes of a `plane` point right and up."""
    names = "xyz"[:dimension]
    if not (isinstance(plane, str) and len(set(plane)) == len(plane) == 2 and set(plane) <= set(names)):
        raise InputError(
            f'plane: {plane!r} is no plane\n  help: give two of the letters {names}, such as "xy"'
        )
    right, up = np.eye(3)[[names.index(name) for name in plane]]
    return np.array([right, up, np.cross(right, up)])


def _fit_the_figure(ax: Axes) -> None:
    """Makes a figure of our own about as flat as its axes, or its colour bar would tower over them."""
    figure = ax.figure.figure
    width, height = figure.get_size_inches()
    figure.set_figheight(min(height, ROOM_OF_LABELS + (width - 2 * ROOM_OF_LABELS) * ax.get_data_ratio()))


class Stage:
    """Draws a `run` whose frames have these `positions` and `times`."""

    def __init__(self, run: Run, positions: Array, times: Array) -> None:
        if not len(times):
            raise InputError("this run has no frames to draw")
        self.run, self.times, self.dimension = run, times, positions.shape[2]
        self.positions = np.pad(positions, [(0, 0), (0, 0), (0, 3 - self.dimension)])

    def _set_up(self, ax: Axes, frames: Sequence[int], plane: str | None, *, outlines: bool = True) -> Pen:
        """Draws what stands round the bodies of some `frames`, and gives the pen for those."""
        self.scenery = scenery = self.run.stage(frames)
        for text in take_log():
            warnings.warn(text, StokesletWarning, stacklevel=4)
        if not outlines:
            scenery["lines"] = []
        directions = scenery["directions"] if plane is None else _facing(plane, self.dimension)
        pen = SpacePen(ax, directions, scenery["upright"]) if ax.name == "3d" else FlatPen(ax, directions)
        low, high = scenery["bodies"]
        # A single point takes the size of its way.
        way = np.ptp(self.positions, axis=(0, 1))
        self.size = float(np.linalg.norm(high - low) or np.linalg.norm(way)) or 1.0
        places = [*scenery["lines"], *(scenery["cavity"] or [])[:1]]
        for frame in frames:
            for body in self.run.bodies(frame, "body")[0]:
                places += [
                    body["vertices"] + sign * body["radius"] * directions[:2].sum(axis=0) for sign in (-1, 1)
                ]
        for name, outwards in [("floor", -1), ("lid", 1)]:
            if scenery[name] is not None:
                places.append(scenery[name])
                self._draw_wall(pen, scenery[name], outwards)
        pen.lines(scenery["lines"], LINES, colors=OUTLINE_COLOUR, linewidths=0.8, linestyles="dashed")
        if scenery["cavity"] is not None:
            vertices, faces = scenery["cavity"]
            cavity = meshes.Mesh(
                vertices, np.array(faces), np.tile(to_rgba(GLASS_COLOUR), (len(vertices), 1))
            )
            pen.glass(meshes.lit(cavity, pen.directions, is_glass=True))
        pen.frame(np.concatenate(places), self.size)
        return pen

    def _draw_wall(self, pen: Pen, corners: Array, outwards: int) -> None:
        upright = self.scenery["upright"]
        if upright in (pen.plane() or []):
            depth = (
                np.eye(3)[upright] * outwards * THICKNESS_OF_A_WALL * np.linalg.norm(corners[2] - corners[0])
            )
            corners = np.array([corners[0], corners[2], corners[2] + depth, corners[0] + depth])
        elif outwards > 0:
            # The bodies are seen through a lid.
            pen.lines([corners[[0, 1, 2, 3, 0]]], LINES, colors=OUTLINE_COLOUR, linewidths=0.8)
            return
        pen.polygon(corners, FLOOR, facecolor=FLOOR_COLOUR, edgecolor=OUTLINE_COLOUR, linewidth=0.8)

    def _scale(self, ax: Axes, frames: Sequence[int], colouring: str) -> ScalarMappable | None:
        """The colours for the values of some `frames`, with their bar; None if each body has its own."""
        if colouring not in COLOURINGS:
            raise InputError(f"color: there is no {colouring!r}\n  help: choose from {', '.join(COLOURINGS)}")
        if colouring == "body":
            return None
        values: list[float] = []
        for frame in frames:
            bodies, label = self.run.bodies(frame, colouring)
            if label is None:
                raise InputError(
                    "color: the points have no error\n  help: that needs a `time` and an `estimate`"
                )
            values += [value for body in bodies if not body["is_see_through"] for value in body["values"]]
        top = top_of_a_scale(values)
        scale = ScalarMappable(Normalize(0, top or max(values, default=0) or 1))
        ax.figure.colorbar(scale, ax=ax, label=label, extend="max" if top else "neither")
        return scale

    def _draw(
        self, pen: Pen, bodies: list[Body], scale: ScalarMappable | None, *, fills: bool = True
    ) -> None:
        """Draws some `bodies`. Those with values take their colours from the `scale`."""
        solid = []
        for body in bodies:
            vertices, is_glass = body["vertices"], body["is_see_through"]
            colours = np.tile(to_rgba(GLASS_COLOUR if is_glass else body["colour"]), (len(vertices), 1))
            if scale is not None and body["values"] is not None and not is_glass:
                colours = np.asarray(scale.to_rgba(np.asarray(body["values"])))
            if body["look"] == "dots":
                pen.dots(vertices, colours, 6 if self.positions.shape[1] > CROWD else 20)
            elif self.dimension == 2:
                if body["look"] == "outline" and fills and not is_glass:
                    pen.polygon(
                        vertices, LINES, facecolor=body["colour"], alpha=0.6 if body["is_solid"] else 0.15
                    )
                pen.lines(
                    np.stack([vertices[:-1], vertices[1:]], axis=1),
                    BODIES,
                    colors=colours[1:],
                    linewidths=2.5,
                )
            else:
                mesh = meshes.Mesh(vertices, np.array(body["faces"]), colours)
                if body["look"] == "line":
                    mesh = meshes.tube(vertices, max(body["radius"], THINNEST * self.size), colours)
                mesh = meshes.lit(mesh, pen.directions, is_glass=is_glass)
                if is_glass:
                    pen.glass(mesh)
                else:
                    solid.append(mesh)
        if solid:
            pen.mesh(meshes.joined(solid))

    def _draw_frame(self, pen: Pen, frame: int, colouring: str, scale: ScalarMappable | None) -> None:
        links = np.array(self.scenery["links"], dtype=int).reshape(-1, 2)
        pen.lines(self.positions[frame][links], LINES, colors=LINK_COLOUR, linewidths=0.6)
        paths = [path[: frame + 1] for path in self.scenery["paths"] if frame > 0]
        pen.lines(paths, LINES, colors=PATH_COLOUR, linewidths=1.2)
        self._draw(pen, self.run.bodies(frame, colouring)[0], scale)

    def plot_bodies(self, ax: Axes | None, frame: int, colouring: str, plane: str | None) -> Axes:
        is_new, ax = ax is None, axes_for(ax)
        self._draw_frame(
            self._set_up(ax, [frame], plane), frame, colouring, self._scale(ax, [frame], colouring)
        )
        if is_new:
            _fit_the_figure(ax)
        return ax

    def plot_beat(self, ax: Axes | None, frames: list[int] | None, plane: str | None) -> Axes:
        if frames is None:
            # The frames may be uneven, and those that are overlaid should not be.
            even = np.linspace(0, self.times[-1], MOST_OVERLAID)
            frames = sorted({int(np.argmin(abs(self.times - t))) for t in even})
        if len(frames) < 2:
            raise InputError('a beat needs two frames or more\n  help: for one, plot the "bodies"')
        is_new, ax = ax is None, axes_for(ax)
        pen = self._set_up(ax, frames, plane)
        last = self.run.bodies(frames[-1], "body")[0]
        # Surfaces would hide overlaid lines, so beside those they stand once.
        has_lines = any(body["look"] == "line" for body in last)
        moves = [not body["is_see_through"] and (body["look"] == "line" or not has_lines) for body in last]
        layers: list[list[Body]] = []
        for number, frame in enumerate(frames):
            layers.append([])
            for body, is_overlaid in zip(self.run.bodies(frame, "body")[0], moves, strict=True):
                # Tubes that beat in one plane would cut through each other, so earlier ones lie further back.
                behind = (len(frames) - 1 - number) * body["radius"] / 2 * isinstance(pen, FlatPen)
                vertices = body["vertices"] - behind * pen.directions[2]
                if is_overlaid:
                    values = np.full(len(vertices), self.times[frame])
                    layers[-1].append({**body, "vertices": vertices, "values": values})
                elif number == len(frames) - 1:
                    layers[-1].append(body)
        scale = ScalarMappable(Normalize(self.times[frames].min(), self.times[frames].max()))
        ax.figure.colorbar(scale, ax=ax, label="time")
        # Faces that cross cannot be sorted by depth, so there each frame covers those before it.
        if has_lines and isinstance(pen, FlatPen):
            layers = [[body for layer in layers for body in layer]]
        for layer in layers:
            self._draw(pen, layer, scale, fills=False)
        if is_new:
            _fit_the_figure(ax)
        return ax

    def plot_flow(
        self, ax: Axes | None, frame: int, colouring: str, plane: str | None, extent: Sequence[float] | None
    ) -> Axes:
        if ax is not None and ax.name == "3d":
            raise InputError("ax: the flow is drawn in a plane\n  help: give plain axes")
        flow = Flow(self.run, frame, self.dimension)
        plane = flow.best_plane() if plane is None else plane
        axes = [int(axis) for axis in np.argmax(_facing(plane, self.dimension)[:2], axis=1)]
        sides = flow.extent(axes) if extent is None else np.ravel(extent)
        if not (len(sides) == 4 and sides[0] < sides[1] and sides[2] < sides[3]):
            raise InputError("extent: this is no rectangle\n  help: give (left, right, bottom, top)")
        ax = axes_for(ax)
        # The bodies may have left the periodic cell that is outlined.
        pen = self._set_up(ax, [frame], plane, outlines=not any(flow.scenery["periods"]))
        for name, outwards in [("floor", -1), ("lid", 1)]:
            if flow.scenery[name] is not None and flow.scenery["upright"] == axes[1]:
                corners = flow.scenery[name].copy()
                corners[[0, 2], axes[0]] = sides[:2]
                self._draw_wall(pen, corners, outwards)
        # The lines are as far apart along both sides, however flat the plane is.
        lengths = np.diff(sides)[::2]
        density = tuple(np.maximum(lengths / lengths.max(), LEAST_DENSITY))
        ax.streamplot(
            *flow.on_a_grid(axes, sides, GRID),
            density=density,
            color=FLOW_COLOUR,
            linewidth=0.8,
            zorder=LINES,
        )
        self._draw_frame(pen, frame, colouring, self._scale(ax, [frame], colouring))
        if extent is not None:
            ax.set(xlim=tuple(sides[:2]), ylim=tuple(sides[2:]))
        if self.dimension == 3:
            across = 3 - sum(axes)
            ax.set_title(
                f"in the plane {'xyz'[across]} = {flow.middle[across]:.4g}", loc="right", fontsize="small"
            )
        return ax

    def save_movie(self, path: Path, colouring: str, plane: str | None, fps: int, dpi: float) -> None:
        frames = range(len(self.times))
        if len(frames) < 2:
            raise InputError("a run of one instant has no motion\n  help: `plot` draws it")
        if not (fps > 0 and dpi > 0):
            raise InputError("`fps` and `dpi` must be positive")
        if not path.parent.is_dir():
            raise InputError(f"{path}: there is no folder {path.parent}")
        writer = "pillow" if path.suffix.lower() == ".gif" else "ffmpeg"
        if path.suffix.lower() not in (".gif", ".mp4", ".webm") or not animation.writers.is_available(writer):
            raise InputError(
                f"{path}: this movie cannot be made\n  help: name a .gif, or with ffmpeg an .mp4 or a .webm"
            )
        # This figure is not pyplot's, so it opens no window.
        figure = Figure(layout="constrained")
        ax = figure.add_subplot()
        pen = self._set_up(ax, frames, plane)
        scale = self._scale(ax, frames, colouring)
        _fit_the_figure(ax)
        scenery = [*ax.collections, *ax.patches]
        movie = animation.writers[writer](fps=fps)
        with movie.saving(figure, path, dpi):
            for frame in frames:
                self._draw_frame(pen, frame, colouring, scale)
                ax.set_title(f"t = {self.times[frame]:.4g}", loc="left")
                movie.grab_frame()
                # The first frame's layout and limits hold for all.
                figure.set_layout_engine("none")
                ax.set_autoscale_on(False)
                for artist in [*ax.collections, *ax.patches]:
                    if artist not in scenery:
                        artist.remove()
