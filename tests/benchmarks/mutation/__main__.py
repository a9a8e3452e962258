"""Mutation testing of the rules, the verdict and the methods.

    python -m tests.benchmarks.mutation [--resume] [--seconds S] [PATH ...]

It lists each change to the code that no test notices and that ``harmless.toml`` does not explain, and
fails if there is one. A first pass records which tests each mutant could affect, and only those are
run against it. Tools that start pytest anew for each mutant take many hours over the methods.
"""

import argparse
import math
import multiprocessing
import sys
import tomllib
from collections import Counter
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import hypothesis
import pytest

import sphinx_safety
from tests.benchmarks.mutation.forks import Bench
from tests.benchmarks.mutation.hunt import Hunt, file_of, traces_of
from tests.benchmarks.mutation.mutants import Module

PACKAGE = Path(sphinx_safety.__file__).parent
SCOPE = [
    "case/**/*.py",
    "methods/**/*.py",
    *(f"language/{name}.py" for name in ("arrays", "distributions", "evaluation", "functions")),
    "language/quantities.py",
    *(f"extension/{name}.py" for name in ("collection", "computed", "extensions", "gate")),
    "cli/build.py",
    "cli/check.py",
]
#: Nothing in these reaches a rate or a finding.
OUTSIDE = (
    "case/importing/",
    "case/changes.py",
    "case/what_if.py",
    "methods/markov/details.py",
    "methods/prediction/report.py",
)
_work = None


def in_parallel(work, tasks):
    """The workers inherit ``work``, which cannot be pickled."""
    global _work
    _work = work
    with ProcessPoolExecutor(mp_context=multiprocessing.get_context("fork")) as pool:
        yield from zip(tasks, pool.map(_do, tasks), strict=True)


def _do(task):
    return _work(task)


def modules_in_scope():
    paths = sorted({path for pattern in SCOPE for path in PACKAGE.glob(pattern)})
    labelled = ((path, path.relative_to(PACKAGE).as_posix()) for path in paths)
    return {label: Module(path, label) for path, label in labelled if not label.startswith(OUTSIDE)}


def read_harmless():
    """The reason for each mutant that is left alive."""
    text = Path(__file__).with_name("harmless.toml").read_text(encoding="utf-8")
    return {
        f"{label} {mutant}": reason
        for label, by_reason in tomllib.loads(text).items()
        for reason, mutants in by_reason.items()
        for mutant in mutants
    }


class Mutation:
    def __init__(self, options):
        self.options, self.unexplained = options, None

    def pytest_sessionstart(self):
        # Shrinking a counterexample would take longer than finding it.
        phases = [hypothesis.Phase.explicit, hypothesis.Phase.generate]
        hypothesis.settings.register_profile("mutation", hypothesis.settings(), phases=phases)
        hypothesis.settings.load_profile("mutation")

    def pytest_runtestloop(self, session):
        options, modules, harmless = self.options, modules_in_scope(), read_harmless()
        bench = Bench(session, list(modules.values()))
        files = sorted({file_of(name) for name in bench.items})
        traced = dict(in_parallel(lambda file: traces_of(bench, file, options.resume), files))
        hunt = Hunt(bench, traced, options.seconds, options.resume)
        for name in bench.items.keys() - hunt.traces.keys():
            print(f"Left out, as it fails without a mutant: {name}")
        chosen = [
            label
            for label, module in modules.items()
            if any(module.path.is_relative_to(path.resolve()) for path in options.paths)
        ]
        alive, self.unexplained = [], 0
        for _, found in in_parallel(lambda label: hunt.survivors(modules[label], harmless), chosen):
            alive += found
            for name in (name for name in found if name not in harmless):
                line, untried = found[name]
                print(f"{name}  [line {line}, {untried} tests not tried]", flush=True)
                self.unexplained += 1
        names = {mutant.name for module in modules.values() for mutant in module.mutants}
        for name in sorted(harmless.keys() - names):
            print(f"{name}  [in harmless.toml, but no longer a mutant]")
            self.unexplained += 1
        total = sum(len(modules[label].mutants) for label in chosen)
        print(f"{total} mutants, {total - len(alive)} killed, {self.unexplained} unexplained")
        print("Harmless:", dict(Counter(harmless[name] for name in alive if name in harmless)))
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__.partition("\n")[0])
    parser.add_argument("paths", nargs="*", type=Path, default=[PACKAGE])
    parser.add_argument(
        "--seconds", type=float, default=math.inf, help="time for one mutant's tests"
    )
    parser.add_argument(
        "--resume", action="store_true", help="try only survivors, and only with further tests"
    )
    mutation = Mutation(parser.parse_args())
    pytest.main(["-qq", "--tb=no", "--capture=sys", "-p", "no:cacheprovider"], [mutation])
    return int(mutation.unexplained != 0)


if __name__ == "__main__":
    sys.exit(main())
