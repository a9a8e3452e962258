"""Large cases beside plain sphinx-needs with as many linked needs: python -m tests.benchmarks.scale [ITEMS...]"""

import os
import re
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import mean

from tests.benchmarks import measuring

THREADS_PER_DOCUMENT = 20
#: Five items, one of them a calculation, each with its options and its text.
THREAD = [
    ("hazard", "HAZ", {"severity": "critical", "frequency": "rare", "status": "controlled"}, "The train does not stop."),
    ("thr", "THR", {"limits": "HAZ_{n}", "value": "1e-7 /h"}, ""),
    ("safety-function", "FUN", {"mitigates": "HAZ_{n}", "safe_state": "brake applied"}, "Stops the train."),
    ("safety-requirement", "REQ", {"refines": "FUN_{n}"}, "The unit shall command the brake."),
    (
        "calculation",
        "CALC",
        {"method": "iec61508", "demonstrates": "THR_{n}"},
        "architecture = 1oo2\nlambda_du = {rate} FIT\nlambda_dd = 9000 FIT\nbeta = 2 %\nbeta_d = 1 %\nt1 = 1 year\nmttr = 8 h",
    ),
]  # fmt: skip
LINKS = ("limits", "mitigates", "refines", "demonstrates")
FIELDS = ("severity", "frequency", "value", "safe_state", "method")
PLAIN = f"""
extensions = ["sphinx_needs"]
needs_types = {[{"directive": kind, "title": kind, "prefix": key} for kind, key, _, _ in THREAD]}
needs_links = { {name: {} for name in LINKS} }
needs_fields = { {name: {"nullable": True} for name in FIELDS} }
"""


def measure(*command):
    """In processor time, which other work on the machine disturbs less."""
    before = os.times()
    run, after = measuring.measure(*command), os.times()
    start, end = (times.children_user + times.children_system for times in (before, after))
    return run._replace(seconds=end - start)


def document(first):
    parts = [f"From {first}\n{'=' * 20}\n"]
    for n in range(first, first + THREADS_PER_DOCUMENT):
        for kind, key, options, body in THREAD:
            lines = [
                f":id: {key}_{n}",
                *(f":{name}: {value}" for name, value in options.items()),
                "",
                *body.splitlines(),
            ]
            text = "".join(f"   {line}\n" for line in lines).format(n=n, rate=500 + n / 10)
            parts.append(f".. {kind}:: The {kind} of thread {n}\n{text}")
    return "\n".join(parts)


def write(folder, items, conf):
    folder.mkdir()
    (folder / "conf.py").write_text(conf)
    (folder / "index.rst").write_text("Case\n====\n\n.. toctree::\n   :glob:\n\n   part*\n")
    for first in range(0, items // len(THREAD), THREADS_PER_DOCUMENT):
        (folder / f"part{first:05}.rst").write_text(document(first))
    return folder


def sphinx(source):
    run = measure(sys.executable, "-m", "sphinx", "-q", source, source.with_suffix(".out"))
    assert run.status == 0, source
    return run


def cold(source):
    shutil.rmtree(source.with_suffix(".out"), ignore_errors=True)
    return sphinx(source)


def check(source):
    run = measure(sys.executable, "-m", "sphinx_safety.cli", "check", source)
    assert run.status == 0
    return run


def command(source):
    run = measure(sys.executable, "-m", "sphinx_safety.cli", "build", source, "--format", "html")
    assert run.status == 0
    return run


def rebuild(source, rate, build=sphinx):
    path = source / "part00000.rst"
    path.write_text(re.sub(r"lambda_du = \S+", f"lambda_du = {rate}", path.read_text(), count=1))
    return build(source)


def best(rounds):
    """The quickest run of each kind, from rounds in which the kinds take turns."""
    return [min(runs) for runs in zip(*rounds, strict=True)]


def compare(folder, items):
    plain = write(folder / f"plain{items}", items, PLAIN)
    ours = write(folder / f"ours{items}", items, 'extensions = ["sphinx_safety"]\n')
    rounds = range(5 if items < 5_000 else 2)
    *built, checked = best((cold(plain), cold(ours), check(ours)) for _ in rounds)
    # A copy, since check would use its cache and sphinx-build would read its output.
    command(own := shutil.copytree(ours, folder / f"own{items}"))
    *again, commanded = best(
        (rebuild(plain, rate), rebuild(ours, rate), rebuild(own, rate, command))
        for rate in (600, 650, 700, 750, 777.7)
    )
    assert "7.777 × 10⁻⁷" in (ours.with_suffix(".out") / "part00000.html").read_text()
    for name, peer, run in (
        ("cold HTML", *built),
        ("cold check", built[0], checked),
        ("rebuild", *again),
        ("our build", again[0], commanded),
    ):
        print(
            f"{items:6} items, {name:10}: {run.seconds:6.1f} s, {run.megabytes:4.0f} MB; plain {peer.seconds:6.1f} s, {peer.megabytes:4.0f} MB; ratio {run.seconds / peer.seconds:.2f}",
            flush=True,
        )
    shutil.rmtree(ours.with_suffix(".out"))
    return ours


def growth(small, large):
    """Mean times, with small builds on both sides of each large one.

    Best times would not compare: a short build can fall wholly into a quiet moment of the machine.
    """
    rounds = [
        [cold(case).seconds for case in [*[small] * 4, large, *[small] * 4]] for _ in range(3)
    ]
    long = mean(times.pop(4) for times in rounds)
    short = mean(map(mean, rounds))
    print(f"The largest case takes {long / short:.1f} times as long as the smallest", flush=True)


def assessment(items=10_000):
    """An argument of as many items, assessed without Sphinx."""
    from tests.support.cases import item, judge, thread

    made = [
        item("claim", "TOP"),
        item("argument", "ALL", kind="qualitative", supports="TOP"),
        *thread(),
    ]
    for n in range(items // 4):
        made += [
            item("claim", f"G{n}", supports="ALL"),
            item("argument", f"A{n}", kind="deterministic", supports=f"G{n}"),
            item("safety-requirement", f"R{n}", refines="F", supports=f"A{n}"),
            item("evidence", f"E{n}", reference="A document", supports=f"R{n}"),
        ]
    start = time.perf_counter()
    assert judge(made).support["ALL"] == "supported"
    print(f"An argument of {len(made)} items is assessed in {time.perf_counter() - start:.2f} s")


def sampling():
    from tests.support.cases import judge, thread

    body = (
        THREAD[-1][3]
        .format(rate=1)
        .replace("1 FIT", "lognormal(median = 500 FIT, error_factor = 3)")
        .replace("2 %", "uniform(1 %, 3 %)")
    )
    start = time.perf_counter()
    spread = judge(thread(body=body, method="iec61508")).thrs["T"].spread
    print(
        f"{spread.count} samples of a closed form take {time.perf_counter() - start:.2f} s, with imports"
    )


if __name__ == "__main__":
    sampling()
    assessment()
    with tempfile.TemporaryDirectory() as scratch:
        cases = [compare(Path(scratch), int(items)) for items in sys.argv[1:] or (1_000, 10_000)]
        growth(cases[0], cases[-1])
