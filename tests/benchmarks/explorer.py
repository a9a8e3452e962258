"""The trace explorer of a large case, in a build and in Chromium: python -m tests.benchmarks.explorer [ITEMS]"""

import sys
import tempfile
from pathlib import Path
from statistics import median

from tests.benchmarks import scale
from tests.support.browser import Tabs, chromium

CONF = """
import time
from sphinx_safety.extension.writing.explorer import page

extensions = ["sphinx_safety"]
html_theme = "furo"

def timed(step):
    def run(app, *arguments):
        start = time.process_time()
        step(app, *arguments)
        print("explorer", time.process_time() - start)
    return run

page._prepare, page._write = timed(page._prepare), timed(page._write)
"""
DRAWN = "new Promise((done) => requestAnimationFrame(() => setTimeout(done)))"
ROUNDS = 5


def write(folder, items):
    """One piece of evidence supports every fourth requirement, and the others are broken links."""
    source = scale.write(folder / "case", items, CONF)
    supported = ", ".join(f"REQ_{n}" for n in range(0, items // len(scale.THREAD), 4))
    hub = f".. evidence:: Type tests\n   :id: EV\n   :reference: Report 1\n   :supports: {supported}\n"
    (source / "part_hub.rst").write_text(f"Hub\n===\n\n{hub}")
    return source


def in_build(source):
    for name, run in (
        ("cold", scale.sphinx(source)),
        ("one rate changed", scale.rebuild(source, 600)),
    ):
        lines = (line.split() for line in run.output.splitlines() if line.startswith("explorer"))
        ours = sum(float(seconds) for _, seconds in lines)
        print(f"Build, {name}: {ours:.2f} s of {run.seconds:.1f} s, {ours / run.seconds:.1%}")
    data = source.with_suffix(".out") / "_static/safety-explorer/data.js"
    print(f"The data takes {data.stat().st_size / 1e6:.1f} MB")


def visit(tabs, folder):
    """In processor time of the page's thread, up to the frame that shows the result."""

    def clock():
        metrics = session.send("Performance.getMetrics")["metrics"]
        return next(metric["value"] for metric in metrics if metric["name"] == "ThreadTime")

    def timed(script, selector):
        start = clock()
        page.evaluate(script)
        page.wait_for_function(f"document.querySelector({selector!r}) !== null")
        page.evaluate(DRAWN)
        return 1000 * (clock() - start)

    def opened(address, selector):
        page.goto(f"{folder.as_uri()}/{address}")
        timed("0", selector)
        return 1000 * clock()  # It starts anew with each page.

    def chosen(key):
        return timed(f"location.hash = 'item={key}'", f".safety-chosen[data-id={key}]")

    def pressed(button, selector):
        return timed(f"document.querySelector({button!r}).click()", selector)

    page = tabs.open(folder, "search.html")
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable")
    yield "Peer: open a page of 100 cards", opened("part00000.html", ".safety-card")
    focus = "document.querySelector('.safety-card dd a[href$=THR_0]').focus()"
    yield "First preview on that page", timed(focus, ".safety-preview")
    yield "Open the explorer", opened("safety-explorer.html", ".safety-node")
    typed = (
        "Object.assign(document.querySelector('[role=combobox]'), { value: 'thread 7' }).click()"
    )
    yield "Search", timed(typed, "[role=option]")
    yield "First broken link of the whole case", pressed(".safety-main", ".safety-stop")
    yield "Choose a hazard", chosen("HAZ_7")
    yield "Choose the item with most neighbours", chosen("EV")
    yield "Show more of them", pressed(".safety-sheet > button", "[data-id=REQ_36]")


def in_browser(folder):
    times = {}
    with chromium() as browser:
        for _ in range(ROUNDS):
            tabs = Tabs(browser)
            for name, milliseconds in visit(tabs, folder):
                times.setdefault(name, []).append(milliseconds)
            tabs.close()
            assert not tabs.faults, tabs.faults
    for name, found in times.items():
        print(f"{name}: {median(found):.0f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        case = write(Path(scratch), int(sys.argv[1]) if sys.argv[1:] else 10_000)
        in_build(case)
        in_browser(case.with_suffix(".out"))
