"""report.html in a real browser."""

import io
import os
import shutil
import subprocess
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytest
from conftest import Run
from PIL import Image
from playwright.sync_api import Page, expect, sync_playwright


@pytest.fixture
def page() -> Iterator[Page]:
    """A page that fails its test if a script errs or anything is fetched."""
    faults: list[object] = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-quic"]
        )
        page = browser.new_context(offline=True).new_page()
        page.on("pageerror", lambda error: faults.append(error))
        page.on("console", lambda message: faults.append(message.text))
        page.on(
            "request", lambda request: None if request.is_navigation_request() else faults.append(request.url)
        )
        yield page
        browser.close()
    assert faults == []


def picture(page: Page) -> str:
    return page.evaluate("document.getElementById('scene').toDataURL()")


def test_the_verdict_comes_first_and_the_motion_plays(page: Page, run: Run) -> None:
    page.goto((run("shear-circle") / "report.html").as_uri())
    expect(page.locator("h1 + p")).to_contain_text("The estimate is reliable")
    expect(page.locator("table").first).to_contain_text("space")
    expect(page.locator("pre")).to_contain_text("Membrane")
    expect(page.locator("#clock")).to_have_text("t = 1")
    at_end = picture(page)
    page.locator("#time").fill("10")
    expect(page.locator("#clock")).to_have_text("t = 0.5")
    assert picture(page) != at_end
    page.locator("#play").click()
    page.wait_for_function("() => Number(document.getElementById('time').value) > 11")
    page.locator("#play").click()
    expect(page.locator("#play")).to_have_text("Play")


def test_a_3d_run_rotates(page: Page, run: Run) -> None:
    page.goto((run("settling-network") / "report.html").as_uri())
    before = picture(page)
    page.locator("#scene").drag_to(page.locator("#scene"), target_position={"x": 100, "y": 100})
    assert picture(page) != before


def test_doubts_are_shown_and_names_stay_text(page: Page, run: Run) -> None:
    name = "</script><img src=x onerror=alert(1)>"
    page.goto((run("shear-circle", f"bodies.0.name={name}", "rest_length=6.3") / "report.html").as_uri())
    expect(page.locator("#verdict.doubtful")).to_contain_text(f"{name} is compressed")
    expect(page.locator("#verdict code").first).to_have_text(name)
    expect(page.locator("h2 + ul").first).to_contain_text(name)
    assert page.locator("img").count() == 0


@pytest.mark.parametrize("scenario", ["sphere-drag", "shear-circle"])
def test_on_a_phone_the_result_leads_and_nothing_is_too_wide(page: Page, run: Run, scenario: str) -> None:
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((run(scenario) / "report.html").as_uri())
    expect(page.locator("#verdict")).to_contain_text("±")
    expect(page.locator("#shares")).to_be_in_viewport()
    expect(page.locator("h2").first).to_have_text("What to do")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    assert page.locator("svg").first.evaluate("svg => svg.getBoundingClientRect().width") > 300


def pixels(page: Page) -> np.ndarray:
    return np.asarray(Image.open(io.BytesIO(page.locator("#scene").screenshot())).convert("RGB"), dtype=float)


def test_a_sphere_of_few_points_is_round_and_smoothly_lit(page: Page, run: Run) -> None:
    page.goto((run("sphere-drag", "points=20") / "report.html").as_uri())
    page.select_option("#colour", "body")
    red, _, blue = pixels(page)[30:].transpose(2, 0, 1)
    rows, columns = np.nonzero(blue > red + 20)
    farthest = np.hypot(rows - rows.mean(), columns - columns.mean()).max()
    assert len(rows) / (np.pi * farthest**2) > 0.99
    # Facets would show as steps along the middle row.
    middle = blue[round(rows.mean()), columns.min() + 20 : columns.max() - 20]
    assert abs(np.diff(middle)).max() <= 3 and np.ptp(middle) > 40


def test_each_colouring_and_the_overlay_change_the_picture(page: Page, run: Run) -> None:
    page.goto((run("sperm", "estimate.against=Discrete") / "report.html").as_uri())
    pictures = set()
    for name in ("speed", "force", "error", "body"):
        page.select_option("#colour", name)
        pictures.add(picture(page))
    covered = (pixels(page) < 250).mean()
    page.check("#overlay")
    assert len(pictures) == 4 and (pixels(page) < 250).mean() > 2 * covered


def test_the_view_follows_a_body_that_goes_far(page: Page, run: Run) -> None:
    page.goto((run("settling-filament", "estimate=None") / "report.html").as_uri())
    red, _, blue = pixels(page)[30:].transpose(2, 0, 1)
    page.uncheck("#follow")
    far_red, _, far_blue = pixels(page)[30:].transpose(2, 0, 1)
    assert (blue > red + 20).sum() > 10 * (far_blue > far_red + 20).sum() > 0


def test_the_view_is_saved_as_a_picture_and_the_motion_as_a_movie(page: Page, run: Run) -> None:
    page.goto((run("jeffery-orbit", "estimate=None", "output.frames=6") / "report.html").as_uri())
    with page.expect_download() as saved:
        page.click("#save-picture")
    image = np.asarray(Image.open(saved.value.path()).convert("RGB"))
    assert image.shape == (1200, 1920, 3) and 0.1 < (image < 250).mean() < 0.9
    with page.expect_download(timeout=120_000) as saved:
        page.click("#save-movie")
    movie = saved.value.path().read_bytes()
    # These open an MP4 and a WebM file.
    assert (movie[4:8] == b"ftyp" or movie[:4] == b"\x1a\x45\xdf\xa3") and len(movie) > 20_000


def test_a_sweep_has_a_page_that_fits_a_phone(page: Page, tmp_path: Path) -> None:
    command = [os.environ["STOKESLET"], "sweep", "sphere-drag", "--set", "radius=1,2", "--out", tmp_path]
    subprocess.run(command, check=True, timeout=300)
    page.set_viewport_size({"width": 360, "height": 740})
    page.goto((tmp_path / "sweep.html").as_uri())
    expect(page.locator("#verdict")).to_contain_text("at radius = 1 to 37.699")
    assert page.evaluate("document.documentElement.scrollWidth") == 360
