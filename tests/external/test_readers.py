"""The data files in the real readers."""

from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest
from conftest import Run
from vtkmodules.util.numpy_support import vtk_to_numpy
from vtkmodules.vtkIOXML import vtkXMLImageDataReader, vtkXMLPolyDataReader


def series(path: Path) -> list[tuple[float, str]]:
    """VTK leaves .pvd to ParaView; it is plain XML."""
    entries = ElementTree.parse(path).iter("DataSet")
    return [(float(entry.attrib["timestep"]), str(path.parent / entry.attrib["file"])) for entry in entries]


def table(path: Path) -> np.ndarray:
    return np.loadtxt(path, delimiter=",", skiprows=1)


@pytest.mark.parametrize(
    ("scenario", "dimension", "links"), [("shear-circle", 2, 64), ("fiber-network", 3, 392)]
)
def test_the_series_and_the_array_hold_the_run(run: Run, scenario: str, dimension: int, links: int) -> None:
    out = run(scenario, "output.frames=5")
    trajectory, frames = np.load(out / "trajectory.npy"), series(out / "points.pvd")
    assert [t for t, _ in frames] == np.load(out / "times.npy").tolist() == [0, 0.25, 0.5, 0.75, 1]
    reader = vtkXMLPolyDataReader()
    for (_, file), points in zip(frames, trajectory, strict=True):
        reader.SetFileName(file)
        reader.Update()
        assert np.array_equal(vtk_to_numpy(reader.GetOutput().GetPoints().GetData())[:, :dimension], points)
        assert reader.GetOutput().GetNumberOfLines() == links
    data = reader.GetOutput().GetPointData()
    velocity, force, error = (
        vtk_to_numpy(data.GetArray(name))[:, :dimension] for name in ("velocity", "force", "error")
    )
    assert np.array_equal(trajectory[-1], table(out / "final.csv"))
    assert np.array_equal(trajectory[-1] + error, table(out / "corrected.csv"))
    assert abs(force.sum(axis=0)).max() < 1e-12 < abs(force).max()
    backward_difference = (3 * trajectory[-1] - 4 * trajectory[-2] + trajectory[-3]) / 0.5
    assert np.linalg.norm(velocity - backward_difference) < 0.1 * np.linalg.norm(velocity)


def test_the_grid_agrees_with_a_probe(run: Run) -> None:
    out = run(
        "shear-circle", "output=(grid: (min: [-2, -1], max: [2, 2], count: [9, 4]), probes: List([[1.5, 1]]))"
    )
    reader = vtkXMLImageDataReader()
    reader.SetFileName(series(out / "grid.pvd")[-1][1])
    reader.Update()
    grid = reader.GetOutput()
    velocity, pressure = (
        vtk_to_numpy(grid.GetPointData().GetArray(name))[grid.FindPoint(1.5, 1, 0)]
        for name in ("velocity", "pressure")
    )
    assert np.allclose([*velocity[:2], pressure], table(out / "probes.csv")[-1, 4:], rtol=1e-12)
