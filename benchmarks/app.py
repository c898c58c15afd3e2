"""From a change in the design page to its redrawn contour: `python -m benchmarks.app`.

The clock is the browser's. It runs from a field's input event until the frame is painted.
"""

import re
import shutil
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import psutil
from playwright.sync_api import Page, sync_playwright

from benchmarks.measure import show, show_machine

_ENGINE = """\
gas: {fuel: ethanol, oxidiser: LOX, mixture_ratio: 1.5}
chamber: {pressure: 25 bar}
ambient: {altitude: 0 km}
nozzle: {thrust: 5 kN, area_ratio: 4.5, length_fraction: 80 %}
exports: {thickness: 4 mm}
"""
_CHANGES = 9
_TIMED_CHANGE = """async ([key, value]) => {
  const plot = document.querySelector("#panel-contour .plot");
  const results = document.querySelector("main");
  const field = document.getElementById(`field-${key}`);
  const start = performance.now();
  const painted = (resolve) => requestAnimationFrame(() =>
    setTimeout(() => resolve((performance.now() - start) / 1000)));
  const contour = new Promise((resolve) => plot.once("plotly_afterplot", () => painted(resolve)));
  field.value = value;
  field.dispatchEvent(new Event("input", { bubbles: true }));
  const figures = new Promise((resolve) => new MutationObserver((_, observer) => {
    if (results.dataset.state === "current") observer.disconnect(), painted(resolve);
  }).observe(results, { attributes: true }));
  return Promise.all([contour, figures]);
}"""


def _settle(page: Page) -> None:
    page.wait_for_selector("main[data-state=current] #panel-altitude .main-svg", timeout=300_000)
    page.wait_for_timeout(700)


def _processor_seconds() -> float:
    """Of the server, its workers and the browser."""
    total = 0.0
    for process in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += sum(process.cpu_times()[:2])
    return total


def changes(page: Page, name: str, key: str, first: float, last: float) -> None:
    """Each value is new, so no answer is a remembered one."""
    times, before = [], _processor_seconds()
    for value in np.linspace(first, last, _CHANGES):
        times.append(page.evaluate(_TIMED_CHANGE, [key, f"{value:.4g}"]))
        _settle(page)
    contour, figures = np.median(times, axis=0)
    show(f"{name}: to the contour", contour, "s")
    show(f"{name}: to the headline figures", figures, "s")
    show(f"{name}: processor time for it all", (_processor_seconds() - before) / _CHANGES, "s")


def measure(address: str) -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_page(viewport={"width": 1366, "height": 700})
        page.goto(address)
        _settle(page)
        changes(page, "area ratio", "nozzle.area_ratio", 4.05, 4.85)
        changes(page, "mixture ratio", "gas.mixture_ratio", 1.31, 1.71)
        page.check("#field-delivered")
        _settle(page)
        changes(page, "area ratio, with losses", "nozzle.area_ratio", 4.02, 4.82)
        browser.close()


if __name__ == "__main__":
    show_machine()
    with TemporaryDirectory() as folder:
        (case := Path(folder) / "engine.yaml").write_text(_ENGINE, encoding="utf-8")
        command = [sys.executable, "-m", "throatline", "app", str(case), "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                assert server.stdout
                measure(re.findall(r"http\S+", server.stdout.readline())[0])
            finally:
                server.terminate()
    show("load average", psutil.getloadavg()[0], "")
