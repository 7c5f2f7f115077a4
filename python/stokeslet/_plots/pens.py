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
FLOOR, GLASS, LINES, BODIES = 0.5, 0.8, 1.5, 1.8
# No side of the axes is shorter than this share of the bodies' size, or it would have no room for ticks.
SHORTEST_SIDE = 0.3
# 3D axes turn by this many degrees from a view that is face on.
TILT = 20


def _box(places: Array, size: float) -> Array:
    """The two corners of the box that the axes get for some `places` of about this `size`."""
    low, high = places.min(axis=0), places.max(axis=0)
    half = np.maximum(high - low, SHORTEST_SIDE * size) / 2
    return np.array([(low + high) / 2 - half, (low + high) / 2 + half])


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

    def frame(self, places: Array, size: float) -> None:
        """Lets the axes hold some `places` of about this `size` too. Only coordinates get labels."""
        self.ax.update_datalim(_box(self._seen(places), size))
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

    def glass(self, mesh: Mesh) -> None:
        """Triangles that blend would show their seams, so this only tints the ground behind all else."""
        opacity = 1 - (1 - mesh.colours[:, 3:]) ** 2
        tints = opacity * mesh.colours + (1 - opacity)
        tints[:, 3] = 1
        self.mesh(mesh._replace(colours=tints), GLASS)

    def mesh(self, mesh: Mesh, layer: float = BODIES) -> None:
        x, y, near = (mesh.vertices @ self.directions.T).T
        faces = mesh.faces[np.argsort(near[mesh.faces].sum(axis=1))]
        triangles = TriMesh(
            Triangulation(x, y, faces), facecolors=mesh.colours, zorder=layer, rasterized=True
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
        azimuth = azimuth if np.hypot(*near[:2]) > 0 else -90
        if max(abs(near)) == 1:
            # Seen along an axis, a box has all of that axis's labels in one place.
            elevation, azimuth = elevation + (TILT if elevation < 90 else -TILT), azimuth + TILT
        ax.view_init(elevation, azimuth, vertical_axis="xyz"[upright])
        ax.locator_params(nbins=4)

    def plane(self) -> None:
        return None

    def frame(self, places: Array, size: float) -> None:
        self.ax.auto_scale_xyz(*_box(places, size).T, had_data=False)
        self.ax.set(xlabel="x", ylabel="y", zlabel="z", aspect="equal")

    def lines(self, lines: Sequence[Array] | Array, layer: float, **style: Any) -> None:  # noqa: ANN401
        if len(lines):
            self.ax.add_collection(Line3DCollection(lines, zorder=layer, **style), autolim=False)

    def polygon(self, corners: Array, layer: float, **style: Any) -> None:  # noqa: ANN401
        self.ax.add_collection(Poly3DCollection([corners], zorder=layer, **style), autolim=False)

    def dots(self, places: Array, colours: Array, area: float) -> None:
        self.ax.scatter(*places.T, s=area, c=colours, lw=0, zorder=BODIES)

    def glass(self, mesh: Mesh) -> None:
        self.mesh(mesh)

    def mesh(self, mesh: Mesh) -> None:
        colours = mesh.colours[mesh.faces].mean(axis=1)
        # Smoothed edges would show as seams.
        triangles = Poly3DCollection(mesh.vertices[mesh.faces], facecolors=colours, lw=0, antialiased=False)
        triangles.set(zorder=BODIES, rasterized=True)
        self.ax.add_collection(triangles, autolim=False)
