"""A pass needs proof that a named test ran. The files are written by the tools themselves."""

import os
import random
import subprocess
import sys
from fnmatch import fnmatchcase
from xml.sax.saxutils import quoteattr

import pytest

from sphinx_safety.case.evidence.cited_tests import RunIndex
from sphinx_safety.readers import junit
from tests.support.cases import errors, item, judge, rules
from tests.support.environment import missing, program

PASS, DOUBT, RED = "pass", "doubt", "red"


def cite(path, tests=None, **options):
    evidence = item("evidence", "E", junit=path.name, tests=tests, supports="A", **options)
    argument = item("argument", "A", kind="deterministic", supports="G")
    return judge([item("claim", "G"), argument, evidence], path.parent)


def check(path, tests, expected, words=""):
    case = cite(path, tests)
    assert errors(case) == ({"test-not-passed", "claim-undermined"} if expected == RED else set())
    assert ("tests-in-doubt" in rules(case)) == (expected == DOUBT)
    assert words in " ".join(finding.message for finding in case.findings)


A = "def test_brake_a(): pass\n"
Z = "def test_brake_z(): pass\n"
FIXTURE = "import pytest\n@pytest.fixture(scope='module')\ndef rig():\n"
FLAKY = "n = []\ndef test_{}(): n.append(1); assert len(n) > 1\n"
SUBTESTS = "def test_brake_s(subtests):\n  for n in range(3):\n    with subtests.test(n=n): assert n < {}\n"
RERUNS, WORKER = "-p pytest_rerunfailures --reruns 1", "-p xdist.plugin -n 1"
#: The modules, pytest's options, what "test_brake_*" gives, and words of the finding.
PYTEST_RUNS = {
    "sound": ([A + Z], "", PASS, ""),
    "another test fails": ([A + "def test_door(): assert 0\n" + Z], "", PASS, ""),
    "interrupted": ([A + "def test_door(): raise KeyboardInterrupt\n" + Z], "", RED, "interrupted"),
    "stopped at a failure": ([A + "def test_door(): assert 0\n" + Z], "-x", RED, "never have run"),
    "collect only": ([A], "--collect-only", RED, "absent"),
    "setup only": ([A + "import pytest\n@pytest.mark.skip\ndef test_door(): pass"], "--setup-only", RED, "counts 1 test and shows 2"),
    "collection error": ([A, "import absent\n" + Z], "--continue-on-collection-errors", RED, "not be collected"),
    "module skipped": (["import pytest\npytest.importorskip('absent')\n" + Z, A], "", DOUBT, "not collected"),
    "setup": ([FIXTURE + "  raise OSError\ndef test_door(rig): pass\n" + A], "", RED, "fixture"),
    "teardown": ([FIXTURE + "  yield\n  raise OSError\ndef test_brake_a(rig): pass\ndef test_door(rig): pass"], "", RED, "teardown"),
    "xfail": (["import pytest\n@pytest.mark.xfail\ndef test_brake_x(): assert 0\n" + A], "", RED, "skipped"),
    "retry": ([FLAKY.format("brake_f") + A], RERUNS, RED, "test_brake_f (failed: it passed only on a retry)"),
    "retry of another": ([FLAKY.format("door") + A], RERUNS, DOUBT, "test_door, which is not cited"),
    "retry among subtests": ([FLAKY.format("brake_f") + SUBTESTS.format(3)], RERUNS, RED, "retry"),
    "retry that a subtest makes up for": ([FLAKY.format("brake_f") + SUBTESTS.replace("3", "1").format(1)], RERUNS, RED, "retry"),
    "subtests skipped": (["import pytest\n" + SUBTESTS.replace("brake", "door").format("0 or pytest.skip()") + A], "", DOUBT, "subtests"),
    "subtests": ([SUBTESTS.format(3)], "", DOUBT, "subtests"),
    "subtest fails": ([SUBTESTS.format(2) + A], "", RED, "test_brake_s (failed)"),
    "worker crashes": ([A + "import os\ndef test_door(): os._exit(1)\n"], WORKER, RED, "crashed"),
}  # fmt: skip


@pytest.mark.parametrize(
    ("modules", "options", "expected", "words"), PYTEST_RUNS.values(), ids=PYTEST_RUNS
)
def test_pytest(tmp_path, modules, options, expected, words):
    if "subtests" in modules[0] and pytest.version_tuple < (9,):
        pytest.skip("subtests came with pytest 9")
    for number, source in enumerate(modules):
        (tmp_path / f"test_m{number}.py").write_text(source, encoding="utf-8")
    quick = ["--assert=plain", "--tb=no", "-p", "no:cacheprovider"]
    subprocess.run(
        [sys.executable, "-m", "pytest", "--junitxml=r.xml", *quick, *options.split()],
        cwd=tmp_path,
        env={**os.environ, "PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1"},
        capture_output=True,
        check=False,
    )
    check(tmp_path / "r.xml", "test_brake_*", expected, words)
    if words in ("never have run", "not collected"):
        check(tmp_path / "r.xml", "test_brake_a", PASS)
    if words == "never have run":
        check(tmp_path / "r.xml", "test_m0::test_brake_*", RED, words)


GOOGLETEST = """
#include <gtest/gtest.h>
static bool on(std::string word) { return word == getenv("FAULT"); }
struct Rig : testing::Environment {
  void SetUp() override { if (on("no rig")) GTEST_SKIP(); ASSERT_FALSE(on("rig up")); }
  void TearDown() override { ASSERT_FALSE(on("rig down")); }
};
TEST(Alarm, Sounds) { EXPECT_FALSE(on("alarm")); EXPECT_FALSE(on("alarm")); }
struct Brake : testing::Test { static void SetUpTestSuite() { ASSERT_FALSE(on("suite up")); } };
TEST_F(Brake, Applies) { ASSERT_FALSE(on("brake")); }
TEST_F(Brake, Holds) { if (on("skip")) GTEST_SKIP(); }
struct Speed : testing::TestWithParam<int> {};
TEST_P(Speed, Falls) {}
INSTANTIATE_TEST_SUITE_P(Low, Speed, testing::Values(1, 2));
TEST(Lamp, DISABLED_Glows) {}
int main(int count, char **words) {
  testing::InitGoogleTest(&count, words);
  testing::AddGlobalTestEnvironment(new Rig);
  return RUN_ALL_TESTS();
}
"""


@pytest.fixture(scope="module")
def googletest(tmp_path_factory):
    folder = tmp_path_factory.mktemp("googletest")
    (folder / "t.cc").write_text(GOOGLETEST, encoding="utf-8")
    command = [program("g++"), "t.cc", "-lgtest", "-pthread", "-o", "t"]
    if subprocess.run(command, cwd=folder, capture_output=True, check=False).returncode:
        missing("needs GoogleTest")
    return folder / "t"


@pytest.mark.xdist_group("googletest")
@pytest.mark.parametrize(
    ("fault", "option", "tests", "expected", "words"),
    [
        ("", "", "Brake.*, Low/Speed.Falls/?", PASS, ""),
        ("", "", None, RED, "DISABLED_Glows (skipped)"),
        ("", "--gtest_also_run_disabled_tests", None, PASS, ""),
        ("", "--gtest_repeat=2", "Brake.*", PASS, ""),
        ("", "--gtest_list_tests", "Brake.*", RED, "lists it"),
        ("", "--gtest_list_tests", "Low/*", RED, "lists it"),
        ("", "--gtest_filter=None", "Brake.*", RED, "absent"),
        ("alarm", "", "Brake.*", PASS, ""),
        ("alarm", "--gtest_fail_fast", "Brake.*", RED, "skipped"),
        ("brake", "", "Brake.*", RED, "Brake.Applies (failed)"),
        ("skip", "", "Brake.*", RED, "Brake.Holds (skipped)"),
        ("suite up", "", "Brake.*", RED, "Brake"),
        ("no rig", "", "Brake.*", RED, "skipped"),
        ("rig up", "", "Brake.*", RED, "a suite or a fixture failed"),
        ("rig down", "", "Brake.*", RED, "a suite or a fixture failed"),
    ],
)
def test_googletest(googletest, tmp_path, fault, option, tests, expected, words):
    subprocess.run(
        [googletest, "--gtest_output=xml:r.xml", *option.split()],
        cwd=tmp_path,
        env={**os.environ, "FAULT": fault, "TZ": "IST-5:30"},
        capture_output=True,
        check=False,
    )
    check(tmp_path / "r.xml", tests, expected, words)


def test_ctest(tmp_path):
    cmake = program("cmake").replace("\\", "/")
    (tmp_path / "CTestTestfile.cmake").write_text(
        f'add_test(door "{cmake}" -E false)\nadd_test(lamp "{cmake}" -E true)\n'
        f'set_tests_properties(lamp PROPERTIES DISABLED 1)\nadd_test(brake "{cmake}" -E true)\n',
        encoding="utf-8",
    )
    command = [program("ctest"), "--output-junit", "r.xml"]
    subprocess.run(command, cwd=tmp_path, capture_output=True, check=False)
    for tests, expected in (("br*", PASS), ("door", RED), ("lamp", RED)):
        check(tmp_path / "r.xml", tests, expected)
    script = (tmp_path / "CTestTestfile.cmake").read_text(encoding="utf-8")
    first = f'add_test(bridge "{cmake}" -E true)\n'
    (tmp_path / "CTestTestfile.cmake").write_text(first + script, encoding="utf-8")
    subprocess.run([*command, "--stop-on-failure"], cwd=tmp_path, capture_output=True, check=False)
    check(tmp_path / "r.xml", "br*", RED)


def suite(attributes, *others):
    brake = '<testcase classname="Brake" name="applies" time="1"/>'
    return f'<testsuite name="All" {attributes}>{"".join(others)}{brake}</testsuite>'


def case(name, inner="<failure/>", classname="Door"):
    return f"<testcase classname='{classname}' name='{name}'>{inner}</testcase>"


@pytest.mark.parametrize(
    ("xml", "expected"),
    [
        (suite('tests="1" failures="" skipped="0"'), PASS),
        (suite('tests="2"'), RED),
        (suite('tests="0"'), RED),
        (suite('tests="many"'), RED),
        (suite('tests="1" skipped="1"'), RED),
        (suite('tests="1" disabled="1"'), RED),
        (suite('failures="2"', case("shuts")), RED),
        (suite('failures="0" errors="0"', case("shuts")), RED),
        (suite('failures="1"', case("shuts", "<failure/><failure/>")), PASS),
        (suite('failures="2"', case("shuts", "<failure/><failure/>")), PASS),
        (f'<testsuites tests="2">{suite("")}</testsuites>', RED),
        (f'<testsuites tests="2" errors="0">{suite("") * 2}</testsuites>', PASS),
        (suite('tests="2"', suite('tests="2"', case("shuts", ""))), PASS),
        (suite('tests="3"', suite('tests="2"', case("shuts", ""))), PASS),
        (suite('tests="9" hostname="tbd"'), PASS),
        (suite('tests="9" doctest_version="2.4.9"'), PASS),
        (suite('tests="1" skipped="1"', case("shuts", "<skipped/>")), PASS),
        (suite('tests="2"', case("applies", "", "Brake")), PASS),
        (suite('tests="1"', case("applies", "", "Brake")), RED),
        (suite('tests="2" failures="1"', case("applies", classname="Brake")), RED),
        (suite("", case("holds", "<flakyFailure/>", "Brake")), RED),
        (suite("", '<testcase classname="Brake" name="holds" flaky="true"/>'), RED),
        (suite('tests="3" failures="1"', case("shuts", "<flakyError/>")), DOUBT),
        (suite("", case(" ", "")), RED),
        (suite("", case("", "<skipped/>")), RED),
        *(
            (suite("", case(name)), RED)
            for name in (
                "", "All", "initializationError", "classMethod", "@AfterClass close", "TestMain",
                "tearDownClass (bench.Door)", "[build failed]", 'Door "after all" hook', "[AfterSuite]",
            )
        ),
        (suite("", case("bench", "<error/>", "unittest.loader._FailedTest")), RED),
        (suite("", case("setUpClassesOfDoors"), case("Failure of a door"), case("same", classname="same")), PASS),
        (suite("", '<x:testcase xmlns:x="urn:x" classname="Brake" name="b"><x:failure/></x:testcase>'), RED),
        # A target without a clock.
        (f'<testsuites timestamp="1970-01-01T00:00:00.000">{suite("")}</testsuites>'.replace('time="1"', 'timestamp="1970-01-01T00:00:00.000"'), PASS),
    ],
)  # fmt: skip
def test_the_ways_of_other_tools(tmp_path, xml, expected):
    (tmp_path / "r.xml").write_text(xml, encoding="utf-8")
    check(tmp_path / "r.xml", "Brake.*", expected)


def test_a_name_that_failed_once_is_recorded_as_failed(project):
    project.write("r.xml", suite("", case("applies", classname="Brake")))
    project.append("hazards.rst", ".. evidence:: E\n   :id: EV_1\n   :junit: r.xml")
    run = project.check()
    assert (run.status, run.data["items"]["EV_1"]["tests"]) == (1, {"Brake.applies": "failed"})


def test_requirements_come_from_the_suite_and_from_text(tmp_path):
    listed = "<properties><property name='Verifies'>R1,\n R2</property></properties>"
    (tmp_path / "r.xml").write_text(
        suite('requirement="R0"', case("shuts", listed)), encoding="utf-8"
    )
    tests = junit.read_junit(tmp_path / "r.xml", "r").tests
    assert [test.requirements for test in tests] == [("R0", "R1", "R2"), ("R0",)]


@pytest.mark.parametrize(
    "value",
    [["R_0", "R_1"], ("R_1",), {"R_1"}, '["R_1"]', "R_0|R_1", "R_0/R_1", "r-1", "See R_1.", "R_10", "R_1.2"],
    ids=str,
)  # fmt: skip
def test_no_spelling_of_a_requirement_hides_its_failed_test(tmp_path, value):
    named = f"<properties><property name='requirement' value={quoteattr(str(value))}/></properties>"
    (tmp_path / "r.xml").write_text(
        suite("", case("shuts", f"{named}<failure/>")), encoding="utf-8"
    )
    chosen = RunIndex(junit.read_junit(tmp_path / "r.xml", "r")).select("Brake.applies", ["R_1"])
    assert ("shuts" in [test.test for test in chosen.tests]) == (value not in ("R_10", "R_1.2"))
    if isinstance(value, list):
        assert chosen.tests[0].requirements == tuple(value)


def test_a_stop_after_the_cited_module_is_only_a_doubt(tmp_path):
    cases = case("applies", "", "Brake") + case("shuts")
    xml = f'<testsuite name="pytest" hostname="h">{cases}</testsuite>'
    (tmp_path / "r.xml").write_text(xml, encoding="utf-8")
    check(tmp_path / "r.xml", "Brake.*", DOUBT)
    check(tmp_path / "r.xml", "app*", RED)


def test_the_index_finds_what_plain_matching_finds():
    draw = random.Random(1)

    def word(letters):
        return "".join(draw.choices(letters, k=draw.randint(1, 4)))

    tests = list({junit.TestResult(word("ab."), word("ab[é:"), "passed") for _ in range(300)})
    index = RunIndex(junit.TestRun(tests))
    for pattern in (word("ab.[é:*?") for _ in range(300)):
        expected = [
            test
            for test in tests
            for names in [(test.test, test.name, f"{test.suite}::{test.test}")]
            if any(fnmatchcase(name, pattern.replace("[", "[[]")) for name in names)
        ]
        assert [t for t in index.select(pattern, ()).tests if t.outcome == "passed"] == expected


@pytest.mark.parametrize("option", ["file", "junit"])
@pytest.mark.parametrize(
    ("content", "remedy"),
    [
        (f"version https://git-lfs.github.com/spec/v1\r\noid sha256:{'0' * 64}\r\nsize 9\r\n", "git lfs pull"),
        (f"/annex/objects/SHA256E-s9--{'0' * 64}.pdf\n", "git annex get"),
    ],
)  # fmt: skip
def test_a_pointer_is_no_evidence(tmp_path, option, content, remedy):
    (tmp_path / "plan.pdf").write_bytes(content.encode())
    found = judge([item("evidence", "E", **{option: "plan.pdf"})], tmp_path)
    assert errors(found) == {"evidence-unreadable"}
    assert remedy in found.errors[0].message


def test_paper_gets_only_the_failures_of_a_long_run(project):
    passing = (case(f"shuts_{number}", "") for number in range(150))
    project.write("r.xml", suite("", case("jams"), *passing))
    project.append("hazards.rst", ".. evidence:: E\n   :id: EV_1\n   :junit: r.xml")
    assert "Door.shuts_149" in project.sphinx().text("hazards")
    printed = project.sphinx(builder="text").read("hazards.txt")
    assert "Door.jams" in printed and "152 tests" in printed and "shuts_" not in printed


def test_a_later_build_reads_new_results(project):
    project.append("hazards.rst", ".. evidence:: E\n   :id: EV_1\n   :junit: r.xml")
    runs = (suite('tests="1"'), suite('tests="2"'), suite('tests="1"'))
    assert [project.write("r.xml", xml).sphinx().status for xml in runs] == [0, 1, 0]
