"""Method ``fault-tree``."""

from sphinx_safety.methods.framework import Input, InputError, Kind, Method, Worksheet
from sphinx_safety.methods.trees.analysis.doubts import check_tree
from sphinx_safety.methods.trees.analysis.top_event import (
    BUDGET,
    CUT_SET_COUNT,
    MISSION_TIME,
    OUTPUTS,
    Analysis,
)
from sphinx_safety.methods.trees.statements.from_files import MODEL, read_files
from sphinx_safety.methods.trees.statements.reading import TreeReader, assignments_of
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean.tree import Tree


def _read(sheet: Worksheet) -> tuple[Tree, str]:
    statements = assignments_of(sheet)
    if sheet.given("top_gate") and "top" in statements and sheet.word("top_gate") != "top":
        raise InputError(
            "Both 'top' and 'top_gate' name the top event. Keep one; top_gate is for a model file.",
            line=sheet.line("top_gate"),
        )
    if not sheet.given("model"):
        if "top" not in statements:
            raise InputError("The tree has no top event. Add a line 'top = …'.")
        reader, top = TreeReader(sheet, statements), "top"
    else:
        trees = read_files(sheet)
        chosen = sheet.word("top_gate") if sheet.given("top_gate") else None
        reader, top = TreeReader(sheet, statements, trees.tree), "top"
        if clash := next((name for name in statements if name in trees.tree.nodes), None):
            raise InputError(
                f"The model defines '{clash}' already. Use another name.", line=sheet.line(clash)
            )
        if "top" not in statements:
            top = trees.top(chosen, "Choose one with 'top_gate = …'.")
    reader.read([top] if top in statements else [])
    reader.finish()
    return reader.tree, top


def _compute(sheet: Worksheet) -> None:
    tree, top = _read(sheet)
    analysis = Analysis(sheet, tree, top)
    check_tree(sheet, tree, [top], analysis.timeline.mission_time)
    analysis.record()
    analysis.explain()
    sheet.shared = SharedTree(tree, (top,), analysis.timeline.mission_time)


METHOD = Method(
    "fault-tree",
    "A fault tree, solved exactly on decision diagrams. Its top event is named top.",
    _compute,
    (
        MISSION_TIME,
        MODEL,
        Input("top_gate", Kind.TEXT, "The top event, where the files have several", optional=True),
        BUDGET,
    ),
    (*OUTPUTS, CUT_SET_COUNT),
    model=True,
)
