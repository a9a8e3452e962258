import os

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
os.environ.pop("GITHUB_ACTIONS", None)
settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture
def project(tmp_path):
    """A small case that passes."""
    from tests.support.projects import Project

    return Project(tmp_path / "case")


@pytest.fixture(scope="module")
def browser():
    from tests.support.browser import chromium

    with chromium() as launched:
        yield launched


@pytest.fixture
def tabs(browser):
    """``tabs.open(folder, "index.html")`` gives a page. A script's error or a request fails the test."""
    from tests.support.browser import Tabs

    opened = Tabs(browser)
    yield opened
    opened.close()
    assert not opened.faults
