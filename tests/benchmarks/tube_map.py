"""`python -m tests.benchmarks.tube_map`: time a bundle of 10,000 tubes, from its import to its map."""

import random
import statistics
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from tests.browser.chromium import browser_page, open_tab
from tests.processes import Installation

# Every tube stays in view. The time is from one frame to the next, so 17 ms is the screen's own pace.
FRAMES = """async (isPanning) => {
  const times = [];
  for (let step = 0; step < 60; step++) {
    if (isPanning) move(view.scale, view.left + (step % 2 ? 1 : -1), view.top);
    else redraw();
    await new Promise(requestAnimationFrame);
    times.push(performance.now());
  }
  return times.slice(1).map((time, index) => time - times[index]);
}"""


@contextmanager
def timed(what):
    start = time.perf_counter()
    yield
    print(f"| {what} | {time.perf_counter() - start:.1f} s |")


def campaigns():
    chance = random.Random(0)
    losses = {(row, tube): chance.expovariate(1 / 10) for row in range(1, 101) for tube in range(1, 101)}
    return "tag,date,row,tube,wall_loss [%]\n" + "".join(
        f"E-1,{day},{row},{tube},{min(loss * growth, 100):.0f}\n"
        for day, growth in (("2020-05-01", 0.8), ("2024-05-01", 1))
        for (row, tube), loss in losses.items()
    )


def main():
    with tempfile.TemporaryDirectory() as scratch:
        plant = Installation(Path(scratch))
        plant.create_administrator("administrator", password := "only-for-this-benchmark")
        plant.run("import", "exchangers", plant.write("exchangers.csv", "tag,tube_count\nE-1,10000\n"))
        with timed("Import two campaigns"):
            plant.run("import", "tubes", plant.write("tubes.csv", campaigns()))
        with plant.serving() as server, browser_page(server.url) as page:
            page.goto("/")
            page.get_by_label("User name").fill("administrator")
            page.get_by_label("Password").fill(password)
            page.get_by_role("button", name="Sign in").click()
            open_tab(page, "E-1", "Tubes")
            page.wait_for_load_state("networkidle")
            with timed("Open the map"):
                page.reload()
            for what, is_panning in (("A frame while panning", True), ("A full redraw", False)):
                print(f"| {what} | {statistics.median(page.evaluate(FRAMES, is_panning)):.0f} ms |")


if __name__ == "__main__":
    main()
