"""Small projects on disk, and real builds of them."""

import io
import json
import os
import subprocess
import sys
import textwrap
import time
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from bs4 import BeautifulSoup
from sphinx.cmd.build import build_main

from sphinx_safety.cli import main

CONF = 'project = "Train stop"\nextensions = ["sphinx_safety"]\n'
INDEX = "Train stop\n==========\n\n.. toctree::\n\n   hazards\n   calculations\n"
HAZARDS = """\
Hazards
=======

.. hazard:: The train passes a signal at danger
   :id: HAZ_SPAD
   :severity: critical
   :frequency: 1e-6 /h
   :status: controlled

   Nothing stops the train.

.. thr:: Undetected failure to brake
   :id: THR_BRAKE
   :limits: HAZ_SPAD
   :value: 1e-7 /h

.. safety-function:: Train stop
   :id: SF_STOP
   :mitigates: HAZ_SPAD
   :safe_state: brake applied

.. sil-allocation:: Integrity of the train stop
   :id: SIL_STOP
   :allocated_to: SF_STOP
   :derived_from: THR_BRAKE
   :sil: 3

.. safety-requirement:: Brake at a signal at danger
   :id: REQ_STOP
   :refines: SF_STOP

   The unit shall command the brake.

The logic fails at :safety:`CALC_LOGIC.pfh`.
"""
CALCULATIONS = """\
Calculations
============

.. calculation:: One channel
   :id: CALC_CHANNEL
   :method: fmeda

   table = "modules.csv"

.. calculation:: Two channels
   :id: CALC_LOGIC
   :method: iec61508
   :demonstrates: THR_BRAKE

   architecture = 1oo2
   lambda_du = CALC_CHANNEL.lambda_du
   lambda_dd = CALC_CHANNEL.lambda_dd
   beta = 2 %  # Checklist
   beta_d = 1 %
   t1 = 1 year
   mttr = 8 h

.. calculation:: Brake relay
   :id: CALC_RELAY
   :demonstrates: THR_BRAKE

   pfh = 30 FIT  # Data sheet
   require pfh < 50 FIT
"""
MODULES = """\
module,lambda_sd (FIT),lambda_su (FIT),lambda_dd (FIT),lambda_du (FIT)
CPU,100,100,9000,600
Output,50,50,3000,400
"""
#: A case that passes, with two contributors to its THR.
PASSING = {
    "conf.py": CONF,
    "index.rst": INDEX,
    "hazards.rst": HAZARDS,
    "calculations.rst": CALCULATIONS,
    "modules.csv": MODULES,
}


@dataclass
class Run:
    status: int
    out: str
    err: str
    folder: Path | None = None

    @cached_property
    def data(self):
        return json.loads(self.out if self.folder is None else self.read("safety.json"))

    def read(self, name):
        return (self.folder / name).read_text(encoding="utf-8")

    def page(self, name):
        return BeautifulSoup(self.read(f"{name}.html"), "html.parser")

    def text(self, name):
        return " ".join(self.page(name).get_text(" ").split())

    def values(self, key):
        return self.data["items"][key]["values"]

    def rules(self, severity="error"):
        return {f["rule"] for f in self.data["findings"] if f["severity"] == severity}

    def messages(self, rule=None):
        return "\n".join(
            f"{f['location']}: {f['message']}"
            for f in self.data["findings"]
            if f["rule"] == rule or (rule is None and f["severity"] == "error")
        )


def _captured(action):
    out, err = io.TextIOWrapper(io.BytesIO(), encoding="utf-8", newline=""), io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = action()
        except SystemExit as stop:
            status = stop.code
    out.flush()
    assert "Traceback" not in err.getvalue(), err.getvalue()
    return Run(status, out.buffer.getvalue().decode(), err.getvalue())


def cli(*arguments):
    return _captured(lambda: main([str(argument) for argument in arguments]))


def process(*arguments, **options):
    """The command in a process of its own."""
    command = [sys.executable, "-m", "sphinx_safety.cli", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", check=False, **options)
    assert "Traceback" not in done.stderr, done.stderr
    return Run(done.returncode, done.stdout, done.stderr)


class Project:
    def __init__(self, root, files=PASSING):
        self.root = root
        for name, text in files.items():
            self.write(name, text)

    def write(self, name, text):
        path = self.root / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
        now = time.time_ns()  # The file system's own clock is coarser than Sphinx's.
        os.utime(path, ns=(now, now))
        return self

    def read(self, name):
        return (self.root / name).read_text(encoding="utf-8")

    def append(self, name, text):
        return self.write(name, f"{self.read(name)}\n{textwrap.dedent(text).strip()}\n")

    def replace(self, old, new):
        """Change the one file that holds ``old``."""
        files = [p for p in self.root.iterdir() if p.suffix in (".rst", ".md", ".csv", ".py")]
        (path,) = (path for path in files if old in path.read_text(encoding="utf-8"))
        return self.write(path.name, self.read(path.name).replace(old, new, 1))

    def configure(self, **settings):
        return self.append("conf.py", "\n".join(f"{k} = {v!r}" for k, v in settings.items()))

    def check(self):
        return cli("check", self.root, "--json")

    def sphinx(self, *options, builder="html", output=None):
        """Plain sphinx-build, with the doctrees shared between builders."""
        built = self.root.with_name(f"{self.root.name}-built")
        folder = built / (output or builder)
        doctrees = built / f"doctrees-{output or ''}"
        arguments = ["-b", builder, "-d", doctrees, "--no-color", *options, self.root, folder]
        run = _captured(lambda: build_main(list(map(str, arguments))))
        run.folder = folder
        return run
