"""Built pages in real Chromium, opened from their folder and with no network."""

from contextlib import contextmanager

from tests.support.environment import node_module, program

QUIET = [
    "--no-sandbox",
    "--disable-gpu",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
_AXE = """async (options) => {
    const { violations } = await axe.run({ resultTypes: ["violations"], preload: false, ...options });
    return violations
        .filter(({ impact }) => ["serious", "critical"].includes(impact))
        .flatMap(({ id, nodes }) => nodes.map((at) => `${id}: ${at.target}: ${at.failureSummary}`));
}"""


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    path = program("chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=QUIET)


class Tabs:
    """Opens pages, and keeps their errors and their requests to the network in ``faults``."""

    def __init__(self, browser):
        self._browser, self._contexts, self.faults = browser, [], []

    def open(self, folder, address, width=1400, **options):
        """``address`` may have a query and a fragment. The options are those of a context."""
        options.setdefault("viewport", {"width": width, "height": 900})
        self._contexts.append(self._browser.new_context(offline=True, **options))
        page, fault = self._contexts[-1].new_page(), self.faults.append
        page.on("console", lambda message: message.type == "error" and fault(message.text))
        page.on("pageerror", lambda error: fault(error))
        page.on("request", lambda it: it.url.startswith(("file:", "data:")) or fault(it.url))
        page.goto(f"{folder.as_uri()}/{address}")
        return page

    def close(self):
        for context in self._contexts:
            context.close()


def violations(page, rules=()):
    """What axe-core finds serious or critical on the page as it stands, by all or some rules."""
    if not page.evaluate("'axe' in window"):
        page.evaluate(node_module("axe-core/axe.min.js").read_text(encoding="utf-8"))
    return page.evaluate(_AXE, {"runOnly": list(rules)} if rules else {})
