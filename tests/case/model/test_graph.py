"""The links between items, as the rules and the outputs look them up."""

from sphinx_safety.case.model.items import Graph
from tests.support.cases import item, thread


def test_incoming_links_are_those_in_use():
    graph = Graph([*thread(), item("safety-function", "F2", mitigates="H, H, MISSING")])
    assert graph.incoming("H") == {"limits": ["T"], "mitigates": ["F", "F2"]}
    assert graph.incoming("C") == {}
    assert graph.incoming("MISSING") == {}
