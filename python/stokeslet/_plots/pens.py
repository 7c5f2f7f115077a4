"""Lines, dots and triangles in space, on flat axes or on 3D ones."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, TriMesh
from matplotlib.tri import Triangulation
from mpl_toolkits.mplot3d.art3d import Line3DCollection, Poly3DCollection

from .._arrays import Array
from .meshes import Mesh

# The layers, from the back to the front. A user's own lines lie at 2, and so over all of them.
FLOOR, LINES, BODIES = 0.5, 1.5, 1.8
# This share of the longer side is left free round all that is drawn.
MARGIN = 0.05


class FlatPen:
    """Draws in parallel projection, for a viewer whose right, up and near are the rows of `directions`."""

    def __init__(self, ax: Axes, directions: Array) -> None:
        self.ax, self.directions = ax, directions

    def plane(self) -> list[int] | None:
        """The axes of space that point right and up, if two do."""
        axes = [int(np.argmax(direction)) for direction in self.directions[:2]]
        return axes if all(self.directions[[0, 1], axes] == 1) else None

    def _seen(self, places: Array) -> Array:
        return places @ self.directions[:2].T

    def frame(self, places: Array) -> None:
        """Lets the axes hold some `places` too, at one scale. Only coordinates get labels."""
        seen = self._seen(places)
        margin = MARGIN * np.ptp(seen, axis=0).max()
        self.ax.update_datalim([seen.min(axis=0) - margin, seen.max(axis=0) + margin])
        self.ax.set_aspect("equal")
        self.ax.autoscale_view()
        if plane := self.plane():
            self.ax.set(xlabel="xyz"[plane[0]], ylabel="xyz"[plane[1]])
        else:
            self.ax.set_axis_off()

    def lines(self, lines: Sequence[Array] | Array, layer: float, **style: Any) -> None:  # noqa: ANN401
        seen = [self._seen(line) for line in lines]
        self.ax.add_collection(LineCollection(seen, zorder=layer, capstyle="round", **style), autolim=False)

    def polygon(self, corners: Array, layer: float, **style: Any) -> None:  # noqa: ANN401
        self.ax.fill(*self._seen(corners).T, zorder=layer, **style)

    def dots(self, places: Array, colours: Array, area: float) -> None:
        order = np.argsort(places @ self.directions[2])
        x, y = self._seen(places[order]).T
        self.ax.scatter(x, y, s=area, c=colours[order], lw=0, zorder=BODIES)

    def mesh(self, mesh: Mesh) -> None:
        x, y, near = (mesh.vertices @ self.directions.T).T
        faces = mesh.faces[np.argsort(near[mesh.faces].sum(axis=1))]
        triangles = TriMesh(
            Triangulation(x, y, faces), facecolors=mesh.colours, zorder=BODIES, rasterized=True
        )
        self.ax.add_collection(triangles, autolim=False)


class SpacePen:
    """Draws on 3D axes, whose `upright` axis of space points up."""

    def __init__(self, ax: Any, directions: Array, upright: int) -> None:  # noqa: ANN401
        self.ax, self.directions = ax, directions
        ax.computed_zorder = False
        near = np.roll(directions[2], 2 - upright)
        elevation, azimuth = np.degrees(
            [np.arcsin(np.clip(near[2], -1, 1)), np.arctan2(near[1], near[0] + 0.0)]
        )
        ax.view_init(elevation, azimuth if np.hypot(*near[:2]) > 0 else -90, vertical_axis="xyz"[upright])

    def plane(self) -> None:
        return None

    def frame(self, places: Array) -> None:
        low, high = places.min(axis=0), places.max(axis=0)
        # A flat box would have no room for its ticks.
        half = np.maximum(high - low, 0.3 * (high - low).max()) / 2
        self.ax.auto_scale_xyz(
            *np.transpose([(low + high) / 2 - half, (low + high) / 2 + half]), had_data=False
        )
        self.ax.set(xlabel="x", ylabel="y", zlabel="z", aspect="equal")

    def lines(self, lines: Sequence[Array] | Array, layer: float, **style: Any) -> None:  # noqa: ANN401
        if len(lines):
            self.ax.add_collection(Line3DCollection(lines, zorder=layer, **style), autolim=False)

    def polygon(self, corners: Array, layer: float, **style: Any) -> None:  # noqa: ANN401
        self.ax.add_collection(Poly3DCollection([corners], zorder=layer, **style), autolim=False)

    def dots(self, places: Array, colours: Array, area: float) -> None:
        self.ax.scatter(*places.T, s=area, c=colours, lw=0, zorder=BODIES)

    def mesh(self, mesh: Mesh) -> None:
        colours = mesh.colours[mesh.faces].mean(axis=1)
        # Smoothed edges would show as seams.
        triangles = Poly3DCollection(mesh.vertices[mesh.faces], facecolors=colours, lw=0, antialiased=False)
        triangles.set(zorder=BODIES, rasterized=True)
        self.ax.add_collection(triangles, autolim=False)
