"""Open-PSA files whose events reach no top event of any calculation."""

from collections.abc import Iterator

from sphinx_safety.case.assessment import Assessment
from sphinx_safety.diagnostics import Problem, Rule, subject_of
from sphinx_safety.methods.trees.statements.event_models import listed
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean.tree import Gate, House, Node


def check_model_files(case: Assessment) -> Iterator[Problem]:
    """Calculations may each take another top of a file, so its use is judged over all of them."""
    defined: dict[str, dict[str, str]] = {}
    used: set[tuple[str | None, str]] = set()
    unknown: set[str] = set()
    for key, outcome in case.evaluated.items():
        shared = outcome.result and outcome.result.model
        if not isinstance(shared, SharedTree):
            unknown.update(outcome.files)
            continue
        nodes = shared.tree.nodes
        if not any(node.file for node in nodes.values()):
            continue
        used.update((nodes[n].file, _in_file(n, nodes[n])) for n in shared.tree.under(*shared.tops))
        causes = {
            cause for n in nodes.values() if isinstance(n, Gate) and n.group for cause in n.inputs
        }
        for name, node in nodes.items():
            written = "#" not in name and name not in causes and not isinstance(node, House)
            if node.file and written and not node.origin:
                defined.setdefault(node.file, {}).setdefault(name, key)
    for file, readers in defined.items():
        spare = [name for name in readers if (file, name) not in used]
        if spare and file not in unknown:
            yield case.items[readers[spare[0]]].problem(
                Rule.MODEL_IN_DOUBT,
                f"{file} defines {listed(spare)}, which no calculation's top event uses. An event "
                "that is left out of its gate lowers the result. Add it to a gate, or remove it.",
                doubt=subject_of(spare, file),
            )


def _in_file(name: str, node: Node) -> str:
    return name.removeprefix(f"{node.origin}.") if node.origin else name
