"""Running tests against changed code, each time in a fork of one collected test session."""

import builtins
import functools
import gc
import importlib
import os
import pickle
import pkgutil
import resource
import signal
import tempfile
import time
import types
from pathlib import Path
from typing import NamedTuple

import pytest
from _pytest.runner import runtestprotocol

import sphinx_safety
from tests.benchmarks.mutation.mutants import PROBE

MEMORY = 6 << 30
#: One real build, so that each fork finds Sphinx loaded.
WARM_UP = "tests/extension/test_gate.py"


class Trace(NamedTuple):
    """How long a test takes, and the mutants under which it would compute something else."""

    seconds: float
    mutants: frozenset[str]


def forked(config, produce):
    """What a generator yields in a fork, until it ends or the fork dies."""
    with tempfile.TemporaryFile() as channel, tempfile.TemporaryDirectory() as folder:
        if not (child := os.fork()):
            try:
                config._tmp_path_factory._basetemp = Path(folder)
                resource.setrlimit(resource.RLIMIT_DATA, (MEMORY, MEMORY))
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                for value in produce():
                    pickle.dump(value, channel)
                    channel.flush()
            finally:
                os._exit(0)
        os.waitpid(child, 0)
        channel.seek(0)
        values = []
        while channel.peek(1):
            values.append(pickle.load(channel))
        return values


def _codes(code):
    for inner in code.co_consts:
        if isinstance(inner, types.CodeType):
            yield inner
            yield from _codes(inner)


class Bench:
    def __init__(self, session, modules):
        self.session, self.modules = session, modules
        self.items = {item.nodeid: item for item in session.items}
        for module in pkgutil.walk_packages(sphinx_safety.__path__, "sphinx_safety."):
            if not module.name.endswith(("__main__", "worker")):
                importlib.import_module(module.name)
        assert self._passes(next(name for name in self.items if name.startswith(WARM_UP)))
        files = {str(module.path) for module in modules}
        objects = gc.get_objects()
        self.functions = {file: [] for file in files}
        for function in (found for found in objects if type(found) is types.FunctionType):
            self.functions.get(function.__code__.co_filename, []).append(function)
        cached = type(functools.cache(len))
        self.caches = [
            found
            for found in objects
            if type(found) is cached
            and type(found.__wrapped__) is types.FunctionType
            and found.__wrapped__.__code__.co_filename in files
        ]
        self._forget()
        gc.freeze()

    def _forget(self):
        for cache in self.caches:
            cache.cache_clear()

    def _passes(self, name, following=None):
        reports = runtestprotocol(self.items[name], log=False, nextitem=self.items.get(following))
        return not any(report.failed for report in reports)

    def _install(self, module, compiled):
        new = {}
        for code in _codes(compiled):
            new.setdefault((code.co_qualname, code.co_firstlineno), code)
        for function in self.functions[str(module.path)]:
            old = function.__code__
            function.__code__ = new.get((old.co_qualname, old.co_firstlineno), old)

    def trace(self, names):
        """The trace of each test that passes."""
        return dict(forked(self.session.config, lambda: self._traced(names)))

    def _traced(self, names):
        seen, fixtures = set(), {}

        def probe(value, if_false, if_true):
            try:
                seen.add(if_true if value else if_false)
            except ValueError:  # An array is neither.
                seen.add(if_true)
            return value

        class SharedFixtures:
            @pytest.hookimpl(wrapper=True)
            def pytest_fixture_setup(self, fixturedef):
                start = time.monotonic()
                result = yield
                if fixturedef.scope != "function":
                    fixtures[fixturedef.argname] = (time.monotonic() - start, set(seen))
                return result

        setattr(builtins, PROBE, probe)
        self.session.config.pluginmanager.register(SharedFixtures())
        for module in self.modules:
            self._install(module, module.probed())
        for name, following in zip(names, [*names[1:], None], strict=True):
            seen.clear()
            self._forget()
            signal.alarm(300)
            start = time.monotonic()
            if self._passes(name, following):
                shared = [fixtures[f] for f in self.items[name].fixturenames if f in fixtures]
                seconds = max([time.monotonic() - start, *(cost for cost, _ in shared)])
                groups = seen.union(*(groups for _, groups in shared))
                yield name, Trace(seconds, frozenset().union(*groups))

    def run(self, tests, module=None, mutant=None):
        """How many of the tests, given with their times, pass before one fails or hangs."""

        def outcomes():
            if mutant:
                self._install(module, module.mutated(mutant))
            yield "started"
            names = list(tests)
            for name, following in zip(names, [*names[1:], None], strict=True):
                signal.alarm(int(5 * tests[name]) + 5)
                if not self._passes(name, following):
                    return
                yield name

        passed = forked(self.session.config, outcomes)
        assert passed, f"{mutant.name} could not be installed"
        return len(passed) - 1
