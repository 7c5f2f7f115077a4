"""The flow of one frame, in a plane through its bodies."""

import numpy as np

from .._arrays import Array
from .._native import Run

# The plane reaches this many times the bodies' longest side from their middle.
REACH = 1.2
# A plane is tried on a grid of this many points a side.
GRID_OF_A_TRIAL = 12
# Another plane than the camera's is taken if it holds this many times as much of the flow.
CLEARLY_MORE = 1.2
# A plane's place is rounded to this share of the bodies' size, which is below a pixel.
FINEST_SHOWN = 1e-3


class Flow:
    """That of one `frame` of a `run`."""

    def __init__(self, run: Run, frame: int, dimension: int) -> None:
        self.run, self.frame, self.dimension = run, frame, dimension
        self.scenery = run.stage([frame])
        bodies = run.bodies(frame, "body")[0]
        self.has_a_container = any(body["is_see_through"] for body in bodies)
        # The middle of all bodies may lie between them.
        first = min(bodies, key=lambda body: bool(body["is_see_through"]))["vertices"]
        self.size = float(np.ptp(self.scenery["bodies"], axis=0).max()) or 1.0
        last_place = 10 ** np.floor(np.log10(FINEST_SHOWN * self.size))
        self.middle = np.round((first.min(axis=0) + first.max(axis=0)) / 2 / last_place) * last_place + 0.0

    def extent(self, axes: list[int]) -> Array:
        """The left, right, bottom and top of the fluid round the bodies, in the plane of two `axes`."""
        low, high = self.scenery["bodies"].copy()
        if self.scenery["cavity"] is not None:
            vertices = self.scenery["cavity"][0]
            low, high = vertices.min(axis=0), vertices.max(axis=0)
        elif not self.has_a_container:
            periods, reach = np.array(self.scenery["periods"]), np.full(3, REACH * self.size)
            # Beyond one cell the lines would bend round images, which are not drawn.
            reach = np.where(periods > 0, np.minimum(reach, np.maximum(periods, high - low) / 2), reach)
            low, high = (low + high) / 2 - reach, (low + high) / 2 + reach
        upright = self.scenery["upright"]
        if self.scenery["floor"] is not None:
            low[upright] = max(low[upright], self.scenery["floor"][0, upright])
        if self.scenery["lid"] is not None:
            high[upright] = min(high[upright], self.scenery["lid"][0, upright])
        return np.array([end[axis] for axis in axes for end in (low, high)])

    def on_a_grid(self, axes: list[int], extent: Array, count: int) -> tuple[Array, Array, Array, Array]:
        """The places along two `axes`, and the velocity along each, masked where there is no fluid."""
        across, upwards = np.linspace(extent[0], extent[1], count), np.linspace(extent[2], extent[3], count)
        places = np.tile(self.middle, (count * count, 1))
        places[:, axes] = np.stack(np.meshgrid(across, upwards), axis=-1).reshape(-1, 2)
        places = np.ascontiguousarray(places[:, : self.dimension])
        is_solid = ~np.array(self.run.is_fluid(places, self.frame))
        velocity = self.run.velocity(places, self.frame)
        u, v = (np.ma.masked_where(is_solid, velocity[:, axis]).reshape(count, count) for axis in axes)
        return across, upwards, u, v

    def best_plane(self) -> str:
        """The camera's plane, unless another holds clearly more of the flow. A wall stays the floor."""
        right, up = (int(axis) for axis in np.argmax(abs(self.scenery["directions"][:2]), axis=1))
        up = up if up != right else (right + 1) % 3
        upright = self.scenery["upright"]
        planes = [[right, up], *([axis, upright] for axis in range(self.dimension) if axis != upright)]
        if self.scenery["floor"] is None:
            planes.append([0, 1])
        best, most = planes[0], 0.0
        for axes in planes:
            _, _, u, v = self.on_a_grid(axes, self.extent(axes), GRID_OF_A_TRIAL)
            held = float(np.linalg.norm(np.ma.filled(np.hypot(u, v), 0)))
            if held > CLEARLY_MORE * most:
                best, most = axes, held
        return "".join("xyz"[axis] for axis in best)
