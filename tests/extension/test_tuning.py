"""What makes builds quicker leaves no trace after them."""

import gc
import weakref

from sphinx_needs.need_item import NeedItem


def test_the_cycle_collector_is_left_as_it_was(project):
    class Cycle:
        pass

    cycle = Cycle()
    cycle.itself, alive = cycle, weakref.ref(cycle)
    before = gc.get_threshold(), gc.get_freeze_count() > 0
    assert project.sphinx().status == 0
    assert (gc.get_threshold(), gc.get_freeze_count() > 0) == before
    del cycle
    gc.collect()
    assert alive() is None


def test_needs_are_not_printed_for_the_debug_log(project, monkeypatch):
    printed = []
    monkeypatch.setattr(NeedItem, "__repr__", lambda need: printed.append(need) or "")
    assert [project.sphinx().status for _ in range(2)] == [0, 0]
    assert printed == []


def test_the_stored_needs_are_a_plain_dict(project):
    (stored,) = project.sphinx().folder.parent.rglob("environment.pickle")
    assert b"THR_BRAKE" in stored.read_bytes()
    assert b"debug_log" not in stored.read_bytes()
