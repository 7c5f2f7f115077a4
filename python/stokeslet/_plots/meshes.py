"""Lit triangles for surfaces and tubes, as the page and the figures have them."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._arrays import Array

Faces = NDArray[np.int64]

# A tube has this many sides, and each of its caps this many rings.
SIDES = 14
RINGS_OF_A_CAP = 4
# Where the light comes from: right, up and towards the viewer; and the normal that mirrors it to the viewer.
LIGHT = np.array([-0.36, 0.48, 0.8])
MIRROR = np.array([-0.1897, 0.253, 0.9487])
# The brightness where it does not reach, the share of white in a highlight, and the power that narrows that.
SHADE, GLOSS, POLISH = 0.42, 0.3, 24
# Glass hides this share of what is behind it where it faces the viewer, and up to the second at its rim.
OPACITY_OF_GLASS = 0.06, 0.5


class Mesh(NamedTuple):
    """Triangles, with a colour and an opacity at each vertex."""

    vertices: Array
    faces: Faces
    colours: Array


def _directions(vectors: Array) -> Array:
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def tube(centreline: Array, radius: float, colours: Array) -> Mesh:
    """The tube with round caps about a `centreline`, whose vertices have these `colours`."""
    tangents = _directions(np.gradient(centreline, axis=0))
    # Each normal is the one before, turned as little as can be.
    normals = [np.eye(3)[np.argmin(abs(tangents[0]))]]
    for tangent in tangents:
        normals.append(_directions(normals[-1] - tangent * (normals[-1] @ tangent)))
    cap = np.linspace(0, np.pi / 2, RINGS_OF_A_CAP + 1)[1:]
    last = len(centreline) - 1
    owners = np.concatenate([[0] * len(cap), range(last + 1), [last] * len(cap)])
    latitudes = np.concatenate([-cap[::-1], np.zeros(last + 1), cap])[:, None, None]
    along, first = tangents[owners, None], np.array(normals[1:])[owners, None]
    angles = np.linspace(0, 2 * np.pi, SIDES, endpoint=False)[:, None]
    around = np.cos(angles) * first + np.sin(angles) * np.cross(along, first)
    vertices = centreline[owners, None] + radius * (np.cos(latitudes) * around + np.sin(latitudes) * along)

    numbers = np.arange(len(owners) * SIDES).reshape(-1, SIDES)
    beside = np.roll(numbers, -1, axis=1)
    halves = [[numbers[:-1], beside[:-1], beside[1:]], [numbers[:-1], beside[1:], numbers[1:]]]
    faces = np.concatenate([np.stack(half, axis=-1).reshape(-1, 3) for half in halves])
    return Mesh(vertices.reshape(-1, 3), faces, np.repeat(colours[owners], SIDES, axis=0))


def lit(mesh: Mesh, directions: Array, *, is_glass: bool) -> Mesh:
    """A `mesh` as it looks to a viewer whose right, up and near are the rows of `directions`."""
    corners = mesh.vertices[mesh.faces]
    of_faces = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    # The faces of a surface from a file may turn either way.
    of_faces *= np.sign(np.sum(of_faces * (corners[:, 0] - mesh.vertices.mean(axis=0))))
    normals = np.zeros_like(mesh.vertices)
    np.add.at(normals, mesh.faces, of_faces[:, None])
    normals = _directions(normals) @ directions.T
    colours = mesh.colours.copy()
    if is_glass:
        facing, at_the_rim = OPACITY_OF_GLASS
        colours[:, 3] = facing + (at_the_rim - facing) * (1 - abs(normals[:, 2])) ** 3
    else:
        white = GLOSS * np.maximum(normals @ MIRROR, 0)[:, None] ** POLISH
        brightness = SHADE + (1 - SHADE) * np.maximum(normals @ LIGHT, 0)[:, None]
        colours[:, :3] = np.minimum(colours[:, :3] * brightness * (1 - white) + white, 1)
    return mesh._replace(colours=colours)


def joined(meshes: list[Mesh]) -> Mesh:
    """Several `meshes` as one, so that all their faces can be sorted by depth."""
    firsts = np.cumsum([0, *(len(mesh.vertices) for mesh in meshes[:-1])])
    return Mesh(
        np.concatenate([mesh.vertices for mesh in meshes]),
        np.concatenate([mesh.faces + first for mesh, first in zip(meshes, firsts, strict=True)]),
        np.concatenate([mesh.colours for mesh in meshes]),
    )
