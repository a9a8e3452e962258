"""The SIL that a function reaches, and the elements that are held to it."""

from sphinx_safety.case.judgement.sil_levels import Element
from tests.support.cases import changed, errors, item, judge, thread

#: By Route 1H, type B reaches SIL 2 at this safe failure fraction, and type A SIL 3.
ELEMENT = (
    "architecture = 1oo1\nelement_type = {}\nlambda_du = 2 FIT\nlambda_dd = 30 FIT\n"
    "lambda_sd = 0 FIT\nlambda_su = 0 FIT"
)


def element(key, kind, thr):
    return item("calculation", key, ELEMENT.format(kind), method="iec61508", demonstrates=thr)


def second_hazard(items, budget):
    more = item("hazard", "H2", severity="marginal"), item("thr", "T2", value=budget, limits="H2")
    return [*changed(items, "F", mitigates="H,H2"), *more]


def test_the_weakest_element_of_a_chain_decides():
    items = [*thread("5e-8 /h", "pfh = 1 FIT"), element("A", "A", "T"), element("B", "B", "T")]
    function = judge(items).integrity.functions["F"]
    assert function.elements == (Element("A", 3, 3), Element("B", 2, 3))
    assert (function.by_rate, function.achieved, function.unassessed) == (4, 2, ("C",))


def test_an_element_of_a_milder_thr_is_held_to_that_thr():
    items = second_hazard([*thread("5e-8 /h", "pfh = A.pfh"), element("A", "A", None)], "5e-7 /h")
    items += [element("B", "B", "T2"), item("calculation", "D", "pfh = 1 FIT", demonstrates="T2")]
    function = judge(items).integrity.functions["F"]
    assert set(function.elements) == {Element("A", 3, 3), Element("B", 2, 2)}
    assert (function.achieved, function.unassessed) == (3, ())


def test_no_sil_is_reached_while_one_thr_is_not_demonstrated():
    items = second_hazard(thread("5e-8 /h", "pfh = 1 FIT"), "5e-8 /h")
    assert judge(items).integrity.functions["F"].achieved is None


def with_child(scope, child):
    items = thread("5e-8 /h", "pfh = B.pfh / 2", scope=scope, independence="Apart")
    return [*items, item("thr", "T1", value="5e-7 /h", apportions="T"), child]


def test_a_channel_that_cannot_fail_the_function_alone_is_held_to_its_own_thr():
    def found(scope):
        return errors(judge(with_child(scope, element("B", "B", "T1"))))

    assert found("calculated") == set()
    assert "sil-architecture" in found("each")


def test_a_child_whose_whole_rate_arrives_is_held_to_the_parent():
    items = changed(with_child("calculated", element("B", "B", "T1")), "C", "pfh = B.pfh")
    assert errors(judge(items)) == {"sil-architecture"}


def test_under_each_a_childs_element_is_held_to_the_parent():
    items = changed(with_child("each", element("B", "B", "T1")), "C", "pfh = 1 FIT")
    assert "sil-architecture" in errors(judge(items))


def test_a_channel_may_have_a_single_fault():
    tree = "mission_time = 1 year\ntop = exponential(1 FIT)"
    child = item("calculation", "B", tree, method="fault-tree", demonstrates="T1")
    assert errors(judge(changed(with_child("calculated", child), "C", "pfh = 1 FIT"))) == set()


def test_a_function_may_answer_for_one_child_thr_alone():
    items = with_child("calculated", element("B", "B", "T1"))
    items.append(item("sil-allocation", "S", allocated_to="F", derived_from="T1"))
    assert judge(items).integrity.functions["F"].required == 2


def test_a_raised_sil_of_a_requirement_is_handed_down():
    items = [*changed(thread(), "R", sil=4), item("safety-requirement", "R2", refines="R", sil=3)]
    assert errors(judge(items)) == {"requirement-sil"}
