"""Time and memory of a case that cites a large test run, against parsing it with ElementTree.

Run as ``python -m tests.benchmarks.results_of_tests``. The run has the form that GoogleTest writes.
Each of 100 pieces of evidence cites a hundredth of it by a pattern, and one more cites all of it.
"""

import os
import shutil
import sys
import tempfile
from pathlib import Path

from tests.benchmarks.measuring import measure
from tests.support.projects import PASSING, Project

PARTS = 100
CASE = (
    '<testcase name="HoldsAtSpeed/{n}" file="bench/brake_test.cc" line="12" status="run" '
    'result="completed" time="0.001" timestamp="2030-01-05T10:00:00.123" classname="Brake{part}">'
    '<properties><property name="rig" value="A"/></properties></testcase>\n'
)
PEER = "import sys, xml.etree.ElementTree as e; e.parse(sys.argv[1])"


def write_case(root, count):
    project = Project(root, PASSING)
    with (root / "r.xml").open("w", encoding="utf-8") as file:
        file.write(f'<testsuites><testsuite name="All" tests="{count}" failures="0">\n')
        file.writelines(CASE.format(n=n, part=n % PARTS) for n in range(count))
        file.write("</testsuite></testsuites>")
    for number, pattern in enumerate(["*", *(f"Brake{part}.*" for part in range(PARTS))]):
        options = (
            f":id: EV_{number}\n   :junit: r.xml\n   :tests: {pattern}\n   :supports: REQ_STOP"
        )
        project.append("hazards.rst", f".. evidence:: Tests\n   {options}")


def cpu_and_memory(*arguments):
    before = sum(os.times()[2:4])
    measured = measure(sys.executable, *arguments)
    assert measured.status == 0, measured.output
    return sum(os.times()[2:4]) - before, measured.megabytes


def main():
    for count in (PARTS, 20_000, 200_000):
        with tempfile.TemporaryDirectory() as folder:
            root = Path(folder)
            write_case(root, count)
            peer, _ = cpu_and_memory("-c", PEER, root / "r.xml")
            for command in ("check", "build --format html", "build"):
                shutil.rmtree(root / "_build", ignore_errors=True)
                seconds, megabytes = cpu_and_memory(
                    "-m", "sphinx_safety.cli", *command.split(), root
                )
                print(
                    f"{count:7,} tests, {command:20}{seconds:5.1f} s of CPU, "
                    f"{seconds / peer:5.1f} × ElementTree, {megabytes:4.0f} MB at peak"
                )


if __name__ == "__main__":
    main()
