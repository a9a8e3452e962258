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
#: Until the frame after the one that shows the change.
TIMED = """async (action) => {
    const start = performance.now();
    await eval(action);
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""
CHANGED = "new Promise((done) => addEventListener('hashchange', done, { once: true }))"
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
    def go(key):
        return page.evaluate(TIMED, f"location.hash = 'item={key}'; {CHANGED}")

    def press(selector, then=""):
        return page.evaluate(TIMED, f"document.querySelector('{selector}').click(); {then}")

    def when(selector):
        found = f"document.querySelector('{selector}') && performance.now()"
        return page.wait_for_function(found).json_value()

    page = tabs.open(folder, "safety-explorer.html")
    yield "Open the explorer", when(".safety-node")
    typed = "const it = document.querySelector('[role=combobox]'); it.value = 'thread 7'; it.dispatchEvent(new Event('input'))"
    yield "Search", page.evaluate(TIMED, typed)
    yield "First broken link of the whole case", press(".safety-main", CHANGED)
    yield "Choose a hazard", go("HAZ_7")
    yield "Choose the item with most neighbours", go("EV")
    yield "Show more of them", press("button.safety-more")
    page = tabs.open(folder, "part00000.html")
    yield "Peer: open a page of 100 cards", when(".safety-card")
    focus = "document.querySelector('.safety-card a[href$=THR_0]').focus(); sphinxSafety.load()"
    yield "First preview on that page", page.evaluate(TIMED, focus)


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
