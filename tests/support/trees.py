"""Fault trees written on one line, with semicolons between their statements."""

from sphinx_safety.methods.framework import calculate


def solved(body, mission="30 years", method="fault-tree", folder=".", **others):
    lines = [*([f"mission_time = {mission}"] if mission else []), *body.split(";")]
    return calculate(method, "\n".join(line.strip() for line in lines), folder, others)


def doubts(result):
    return [(caution.rule.label, caution.doubt) for caution in result.cautions if caution.doubt]


def single_faults(result):
    """Those that have no justification, and that need nothing which may be a fault."""
    return tuple(part.event for part in result.reliances["pfh"].parts if part.single_fault == ())


def many(count, model, name="e"):
    """Names, and the statements that define them."""
    names = [f"{name}{n}" for n in range(count)]
    return names, ";".join(f"{each} = {model}" for each in names)


def exponential_xml(name, rate):
    law = f'<exponential><float value="{rate}"/><system-mission-time/></exponential>'
    return f'<define-basic-event name="{name}">{law}</define-basic-event>'


def gate_xml(name, operator, *inputs):
    inner = "".join(f'<event name="{each}"/>' for each in inputs)
    return f'<define-gate name="{name}"><{operator}>{inner}</{operator}></define-gate>'


def write_model(path, *definitions):
    tree = f'<define-fault-tree name="{path.stem}">{"".join(definitions)}</define-fault-tree>'
    path.write_text(f"<opsa-mef>{tree}</opsa-mef>", encoding="utf-8")
