"""Choosing the tests for each mutant, and remembering what they showed."""

import hashlib
import pickle
from collections import Counter, defaultdict
from pathlib import Path

STORE = Path("_build/mutation")


def _stored(kind, label):
    path = STORE / kind / f"{label.replace('/', '.')}.pickle"
    path.parent.mkdir(parents=True, exist_ok=True)
    return path


def _load(kind, label, default):
    path = _stored(kind, label)
    return pickle.loads(path.read_bytes()) if path.exists() else default


def _save(kind, label, value):
    _stored(kind, label).write_bytes(pickle.dumps(value))


def file_of(test):
    return test.partition("::")[0]


def traces_of(bench, file, resume):
    """The digest of a file of tests, the trace of each of its tests, and whether they are new."""
    digest = hashlib.sha256(Path(file).read_bytes()).hexdigest()
    known = _load("traces", file, None)
    if is_new := not (resume and known and known[0] == digest):
        known = digest, bench.trace([name for name in bench.items if file_of(name) == file])
        _save("traces", file, known)
    return *known, is_new


class Hunt:
    """The test that last killed a mutant is tried first. ``resume`` trusts that it still does."""

    def __init__(self, bench, traced, seconds, resume):
        self.bench, self.seconds, self.resume = bench, seconds, resume
        self.digests = {file: digest for file, (digest, _, _) in traced.items()}
        self.traces = {name: t for _, traces, _ in traced.values() for name, t in traces.items()}
        self.new = {file for file, (_, _, is_new) in traced.items() if is_new}
        self.candidates, self.sound = defaultdict(list), {}
        for name, trace in self.traces.items():
            for mutant in trace.mutants:
                self.candidates[mutant].append(name)

    def survivors(self, module, harmless):
        """Each survivor's name, with its line and the number of tests that it has not yet faced."""
        killers, faced = _load("outcomes", module.label, ({}, {}))
        found = {}
        for mutant in module.mutants:
            name = mutant.name
            if not self.resume:
                faced.pop(name, None)
            elif killers.get(name) in self.traces:
                continue
            last, done = killers.pop(name, None), faced.setdefault(name, set())
            tests = [t for t in self.candidates[name] if self._version(t) not in done]
            tests = self._ranked(tests, last, set(killers.values()))
            killer = None if name in harmless else self._killer(module, mutant, tests, done)
            if killer:
                killers[name] = killer
                del faced[name]
            else:
                found[name] = mutant.node.lineno, sum(self._version(t) not in done for t in tests)
        _save("outcomes", module.label, (killers, faced))
        return found

    def _version(self, test):
        return test, self.digests[file_of(test)]

    def _ranked(self, tests, last, killers):
        """Quick tests, new ones and proven killers first, and no function with many turns."""
        turns, costs = Counter(), {}
        for test in sorted(tests, key=lambda test: test not in killers):
            function = self.bench.items[test].function
            turns[function] += 1
            weight = 0 if test == last else 0.2 if test in killers else turns[function] ** 0.5
            weight /= 4 if file_of(test) in self.new else 1
            costs[test] = weight * (self.traces[test].seconds + 0.01)
        return sorted(costs, key=costs.get)

    def _killer(self, module, mutant, tests, done):
        chosen, spent = {}, 0
        for test in tests:
            if spent < self.seconds and self.sound.get(test, True):
                chosen[test] = self.traces[test].seconds
                spent += chosen[test] + 0.01
        while chosen:
            names = list(chosen)
            passed = self.bench.run(chosen, module, mutant)
            done.update(map(self._version, names[:passed]))
            if passed < len(names) and self._is_sound(names[passed]):
                return names[passed]
            chosen = {test: chosen[test] for test in names[passed + 1 :]}
        return None

    def _is_sound(self, test):
        """A failure counts only if the test passes in a fork of the unchanged code."""
        if test not in self.sound:
            self.sound[test] = self.bench.run({test: self.traces[test].seconds}) == 1
        return self.sound[test]
