"""Pages, time and memory of the PDFs of the large case, brief and in full.

    python -m tests.benchmarks.pdf [--subsystems N]

The peer is Typst setting as many pages of plain prose, in the same run.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from pypdf import PdfReader

from tests.support.environment import SHARED

# Records the time of each PDF, and the peak memory of Typst and of Sphinx.
PROBE = """
import json, resource, sys, time
from sphinx_safety.extension.builders.pdf.press import TypstPress as Press

def measured(press, *arguments, original=Press.print):
    start = time.perf_counter()
    pdf = original(press, *arguments)
    peaks = [resource.getrusage(who).ru_maxrss / 1024 for who in (resource.RUSAGE_CHILDREN, resource.RUSAGE_SELF)]
    print("MEASURED", json.dumps([time.perf_counter() - start, *peaks]))
    return pdf

Press.print = measured
"""

PEER = """
import sys, time, typst
source = f"#for page in range({sys.argv[1]}) [#page #lorem(650 + calc.rem(page, 7)) #pagebreak()]"
start = time.perf_counter()
typst.compile(source.encode(), ignore_system_fonts=True, pdf_standards="a-2u")
print(time.perf_counter() - start)
"""


def python(*arguments):
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--subsystems", type=int, default=8, help="of 10 hazards each")
    subsystems = parser.parse_args().subsystems
    for detail in ("brief", "full"):
        with tempfile.TemporaryDirectory() as scratch:
            source, out = Path(scratch, "source"), Path(scratch, "out")
            python(SHARED / "tools/large_case.py", source, subsystems)
            with (source / "conf.py").open("a") as conf:
                conf.write(f"safety_detail = {detail!r}\n{PROBE}")
            printed = python("-m", "sphinx", "-q", "-b", "safety-pdf", source, out)
            counts = {path.name: len(PdfReader(path).pages) for path in sorted(out.glob("*.pdf"))}
        measured = map(json.loads, re.findall(r"MEASURED (.*)", printed))
        for (name, pages), (seconds, typst, sphinx) in zip(counts.items(), measured, strict=True):
            ratio = seconds / float(python("-c", PEER, pages))
            memory = f"Typst {typst:.0f} MB, Sphinx {sphinx:.0f} MB"
            print(f"{detail} {name}: {pages} pages, {seconds:.1f} s, {ratio:.1f} × prose; {memory}")


if __name__ == "__main__":
    main()
