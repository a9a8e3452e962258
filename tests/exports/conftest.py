import pytest

from tests.support.workbooks import recalculator


@pytest.fixture(scope="session")
def recalculated(tmp_path_factory):
    return recalculator(tmp_path_factory.mktemp("office"))
