"""What makes builds quicker leaves no trace after them."""

import gc
import json
import subprocess
import sys

import pytest
from sphinx_needs.need_item import NeedItem

from tests.support.projects import cli, process

#: A host that builds in its own process, and prints what it can see of that process.
HOST = """
import atexit, builtins, csv, decimal, gc, json, locale, logging, os, random, signal, sys, threading, warnings
import lark, matplotlib.figure, numpy, requests, scipy.stats, docutils.nodes, sphinx.builders.html, sphinx_needs
from sphinx.application import Sphinx
from sphinx.util.docutils import docutils_namespace, patch_docutils

def state():
    libraries = ("sphinx", "docutils", "sphinx_needs", "builtins", "os", "logging", "warnings")
    found = {
        "collector": (gc.isenabled(), gc.get_threshold(), gc.get_freeze_count(), gc.callbacks),
        "limits": (sys.getrecursionlimit(), threading.stack_size(), csv.field_size_limit(), sys.get_int_max_str_digits()),
        **{"variable " + k: hash(v) for k, v in os.environ.items() if k != "DOCUTILSCONFIG"},
        "folder": os.getcwd(), "path": sys.path,
        "warnings": warnings.filters, "locale": locale.setlocale(locale.LC_ALL),
        "hooks": (sys.excepthook, sys.stdout, sys.stderr, sys.stdout.encoding, signal.getsignal(signal.SIGINT)),
        "numbers": (numpy.geterr(), decimal.getcontext().prec, hash(random.getstate()), numpy.random.get_state()[2]),
        "matplotlib": sorted(dict.items(matplotlib.rcParams)),
    }
    for name, logger in logging.root.manager.loggerDict.items():
        if name != "sphinx" and isinstance(logger, logging.Logger) and (logger.level or logger.filters):
            found["logger " + name] = (logger.level, logger.filters)
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in libraries:
            for owner in (module, *(v for v in vars(module).values() if isinstance(v, type))):
                for key, value in vars(owner).items():
                    if callable(value) and str(getattr(value, "__module__", "")).startswith("sphinx_safety"):
                        found[f"patch {name}.{key}"] = value
    return {name: repr(value) for name, value in found.items()}

changed, before = {}, state()
def compare(*_):
    now = state()
    changed.update({k: now.get(k) for k in now | before if before.get(k) != now.get(k)})

for builder in sys.argv[1:]:
    with patch_docutils("."), docutils_namespace():
        app = Sphinx(".", ".", f"../{builder}", "../doctrees", builder, status=None)
        compare()
        app.connect("write-started", compare, priority=1000)
        app.build()
        assert app.statuscode == 0
    compare()
print(json.dumps(changed))
"""
#: An object of the host that writes its file only when it is finalised, and is part of a cycle.
FINALISED = """
class Log:
    def __init__(self, app):
        self.app, self.file = app, open(app.confdir / "host.log", "w")
    def note(self, app, docname, source):
        self.file.write(docname + " ")
    def __del__(self):
        self.file.close()

def setup(app):
    app.connect("source-read", Log(app).note)
"""


def test_a_hosts_process_is_left_as_it_was(project):
    project.append("index.rst", ".. thr-tree::\n\n.. tornado:: CALC_LOGIC.pfh")
    command = [sys.executable, "-c", HOST, "html", "safety-pdf", "safety-xlsx"]
    done = subprocess.run(command, cwd=project.root, capture_output=True, check=False)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout) == {}, done.stdout.decode()


@pytest.mark.parametrize("command", ["sphinx-build", "sphinx-safety"])
def test_a_hosts_objects_are_finalised(project, command):
    project.append("conf.py", FINALISED)
    if command == "sphinx-safety":
        assert process("check", project.root).status == 0
    else:
        arguments = ["-m", "sphinx", "-qb", "dummy", project.root, project.root.parent / "out"]
        subprocess.run([sys.executable, *arguments], check=True)
    assert project.read("host.log") == "calculations hazards index "


def test_our_own_command_runs_the_collector_less(project):
    probe = "def setup(app): app.connect('source-read', lambda *_: print('every', gc.get_threshold()[0]))"
    project.append("conf.py", f"import gc\n{probe}")
    before = gc.get_threshold()
    gc.set_threshold(700)
    try:
        assert "every 700\n" in project.sphinx("-q").out
        assert "every 1000000\n" in project.check().err
    finally:
        gc.set_threshold(*before)


def test_our_own_command_does_not_print_the_needs_for_the_debug_log(project, monkeypatch):
    printed = []
    monkeypatch.setattr(NeedItem, "__repr__", lambda need: printed.append(need) or "")
    assert [cli("build", project.root, "--format", "html").status for _ in range(2)] == [0, 0]
    assert printed == []


def test_the_stored_needs_are_a_plain_dict(project):
    cli("build", project.root, "--format", "html")
    (stored,) = project.root.rglob("environment.pickle")
    assert b"THR_BRAKE" in stored.read_bytes()
    assert b"private_names" not in stored.read_bytes()
