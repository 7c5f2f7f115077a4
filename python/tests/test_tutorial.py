"""The tutorial runs as it is written, prints what it shows, and agrees with its case files.

Run by itself, this file draws the tutorial's plots and writes its track.
"""

import contextlib
import io
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pytest
import stokeslet
from conftest import Command

DOCS = Path(__file__).resolve().parents[2] / "docs"
PAGE = (DOCS / "tutorial.md").read_text(encoding="utf-8")
NUMBER = r"-?\d+\.?\d*(?:e[-+]?\d+)?"


def steps(names: dict[str, Any]) -> Iterator[tuple[str, str]]:
    """Runs each block among these `names`. Gives what it printed, with what the page shows after it."""
    plt.switch_backend("agg")
    for code, shown in re.findall(r"```python\n(.*?)```\s*(?:```text\n(.*?)```)?", PAGE, re.DOTALL):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, names)
        yield printed.getvalue(), shown


@pytest.mark.filterwarnings("error::stokeslet.StokesletWarning", "ignore:FigureCanvasAgg")
def test_the_tutorial_can_be_followed(command: Command) -> None:
    plt.close("all")
    names: dict[str, Any] = {}
    for printed, shown in steps(names):
        assert re.sub(NUMBER, "#", printed) == re.sub(NUMBER, "#", shown)
        numbers = [[float(number) for number in re.findall(NUMBER, text)] for text in (printed, shown)]
        assert numbers[0] == pytest.approx(numbers[1], rel=0.02), printed
    assert len(plt.get_fignums()) == PAGE.count("](tutorial/") == 5 and Path("beat.gif").exists()
    plt.close("all")

    towed, swum, precise = names["towed"].estimate, names["swum"].estimate, names["precise"]
    assert abs(towed.corrected - 6 * np.pi) <= towed.uncertainty
    assert abs(precise.corrected - swum.corrected) <= swum.uncertainty and precise.uncertainty <= 1e-4
    assert names["fit"].x[0] == pytest.approx(1.2, abs=0.03)

    assert stokeslet.run(DOCS / "tutorial" / "drag.ron").estimate == towed
    of_the_file = stokeslet.run(DOCS / "tutorial" / "swimmer.ron").estimate
    assert of_the_file is not None and of_the_file.corrected == pytest.approx(swum.corrected, rel=1e-9)
    first = stokeslet.gradient(DOCS / "tutorial" / "fit.ron", "parameters.amplitude")
    assert first.vector == pytest.approx(names["misfit"]([0.6])[1], rel=1e-3)
    for line in re.findall(r"`stokeslet (.* docs/tutorial/.*)`", PAGE):
        assert command(*(word.replace("docs", str(DOCS)) for word in line.split())).returncode == 0, line


def draw_the_plots() -> None:
    names: dict[str, Any] = {}
    for printed, _ in steps(names):
        print(printed, end="")
    for number in plt.get_fignums():
        plt.figure(number).savefig(DOCS / "tutorial" / f"{number}.png", dpi=100, bbox_inches="tight")
    np.savetxt(DOCS / "tutorial" / "track.csv", names["track"], "%.6f", ",", header="t,x,y", comments="")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        draw_the_plots()
