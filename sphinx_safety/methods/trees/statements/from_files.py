"""A calculation's model from Open-PSA files."""

from sphinx_safety.methods.framework import Input, Kind, Worksheet
from sphinx_safety.methods.trees.open_psa.fault_trees import FaultTrees
from sphinx_safety.methods.trees.statements.group_statements import doubt_group
from sphinx_safety.readers.open_psa import read_model

MODEL = Input("model", Kind.FILE, "Open-PSA files that hold the model", optional=True, many=True)


def read_files(sheet: Worksheet) -> FaultTrees:
    """The mission time is needed even so: a file may use it inside a fixed probability."""
    files = [(file.path, file.label) for file in sheet.files("model")]
    model = read_model(files)
    timed = model.timed or sheet.given("mission_time")
    trees = FaultTrees(model, sheet.number("mission_time") if timed else 0.0)
    for name in trees.perfect_groups:
        doubt_group(sheet, name, sheet.line("model"))
    return trees
