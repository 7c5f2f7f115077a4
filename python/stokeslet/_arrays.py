"""Users' arrays in the form that the native module takes."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._native import InputError

Array = NDArray[np.float64]


def real(given: object, name: str) -> NDArray[np.integer | np.floating]:
    """`given` as an array. NumPy would silently drop an imaginary part or a mask, and parse text."""
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise InputError(f"{name}: this is no array of numbers, with rows of one length") from error
    if array.dtype.kind not in "biuf" or np.ma.is_masked(given):
        raise InputError(
            f"{name}: this is no array of real numbers\n  help: its type is {array.dtype}, or it is masked"
        )
    return array


def refuse_columns(shape: tuple[int, ...], name: str) -> None:
    """Refuses an array of this `shape` if it has its coordinates along its first axis, and not its last."""
    if len(shape) > 1 and shape[0] in (2, 3) and shape[-1] > 3:
        how = (
            "transpose it with `.T`"
            if len(shape) == 2
            else "move its first axis last: `np.moveaxis(a, 0, -1)`"
        )
        raise InputError(f"{name}: the shape is {shape}\n  help: give one row for each point: {how}")


def rows(given: ArrayLike, name: str) -> Array:
    """Vectors of any real type and order as rows of doubles. A single vector becomes one row."""
    array = real(given, name)
    if array.ndim not in (1, 2):
        raise InputError(f"{name}: the shape is {array.shape}\n  help: give one row for each point")
    refuse_columns(array.shape, name)
    return np.require(np.atleast_2d(array), np.float64, ["C", "A"])


def places(given: ArrayLike, name: str) -> tuple[Array, tuple[int, ...]]:
    """Places in an array of any shape, whose last axis has their coordinates, as rows; and the shape before
    that axis.
    """
    array = np.atleast_1d(real(given, name))
    refuse_columns(array.shape, name)
    *shape, coordinates = array.shape
    return rows(array.reshape(int(np.prod(shape)) if array.size == 0 else -1, coordinates), name), tuple(
        shape
    )
