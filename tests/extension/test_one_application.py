"""An editor builds again and again with one application. Each build judges as a clean one."""

import json
from contextlib import contextmanager

import pytest
from sphinx.application import Sphinx
from sphinx.errors import ExtensionError
from sphinx.util.docutils import docutils_namespace

from tests.support.projects import INDEX, Run

LOOSEN = ".. needextend:: THR_BRAKE\n   :value: 1e-7 /h"


@contextmanager
def application(project):
    built = project.root.with_name("built")
    with docutils_namespace():
        yield Sphinx(project.root, project.root, built, built / ".doctrees", "html", status=None)


def build(app):
    app.build()
    return Run(app.statuscode, "", "", app.outdir)


def test_a_changed_input_counts(project):
    with application(project) as app:
        assert build(app).status == 0
        project.replace("beta = 2 %", "beta = 20 %")
        assert build(app).rules() == {"thr-unmet", "sil-rate"}


def test_a_removed_needextend_no_longer_counts(project):
    project.replace(":value: 1e-7 /h", ":value: 4e-8 /h").append("index.rst", LOOSEN)
    with application(project) as app:
        assert build(app).status == 0
        project.write("index.rst", INDEX)
        run = build(app)
        assert (run.status, run.rules()) == (1, {"thr-unmet"})
    with application(project) as app:
        assert build(app).rules() == {"thr-unmet"}


def test_a_removed_needextend_no_longer_counts_on_an_external_item(project):
    thr = {"id": "THR_FAR", "type": "thr", "title": "Far", "value": "1e-8 /h", "docname": "far"}
    versions = {"1": {"needs": {"THR_FAR": thr}}}
    project.write("far.json", json.dumps({"current_version": "1", "versions": versions}))
    project.configure(needs_external_needs=[{"json_path": "far.json", "base_url": "../far"}])
    project.append("index.rst", LOOSEN.replace("BRAKE", "FAR"))
    with application(project) as app:
        assert build(app).values("THR_FAR")["thr"] == 1e-7
        project.write("index.rst", INDEX)
        assert build(app).values("THR_FAR")["thr"] == 1e-8


def test_a_forged_value_fails_each_time(project):
    project.append("index.rst", ".. req:: The project's own\n   :id: R_OWN_1\n   :verdict: met")
    with application(project) as app:
        assert [build(app).rules() for _ in range(2)] == [{"forged-value"}] * 2


def test_a_build_that_crashes_leaves_no_verdict(project):
    project.write("../built/safety.json", "An earlier verdict")
    with application(project) as app:
        assert not (app.outdir / "safety.json").exists()
        assert build(app).data["passed"]
        app.connect("html-page-context", lambda *_: 1 / 0)
        project.replace("beta = 2 %", "beta = 20 %")
        with pytest.raises(ExtensionError):
            app.build()
    assert not (app.outdir / "safety.json").exists()
