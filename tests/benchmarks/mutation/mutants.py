"""The mutants of a module, and a copy of it that records which of them a test could tell apart."""

import ast
import copy
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

PROBE = "_mutation_probe_"
BOUNDARIES = {ast.Lt: ast.LtE, ast.LtE: ast.Lt, ast.Gt: ast.GtE, ast.GtE: ast.Gt}
OPERATORS = {
    ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.Pow: ast.Mult,
    ast.BitOr: ast.BitAnd, ast.BitAnd: ast.BitOr,
}  # fmt: skip
CALLS = {"min": "max", "max": "min", "any": "all", "all": "any", "sum": "max"}
#: Calls that test a class, or only make something to look at.
LEFT_ALONE = {"isinstance", "sheet.note", "sheet.show", "sheet.shares", "DataTable", "Plot"}


@dataclass
class Mutant:
    """``change`` gives what stands in place of ``node``.

    A condition forced to false differs only where it is true, which ``differs_if`` says.
    """

    name: str
    node: ast.AST
    change: Callable[[ast.AST], ast.AST]
    differs_if: bool | None = None


def _forced(test, value):
    # The test is still evaluated, for it may bind a name.
    def change(node):
        return ast.BoolOp(ast.Or() if value else ast.And(), [node, ast.Constant(value)])

    return Mutant(f"{'always' if value else 'never'} {_text(test)}", test, change, not value)


def _with(node, **fields):
    def change(old):
        new = copy.copy(old)
        vars(new).update(fields)
        return new

    return Mutant(f"write {_text(change(node))}", node, change)


def _text(node):
    text = ast.unparse(node)
    return text if len(text) <= 70 else f"{text[:44]} … {text[-23:]}"


def _is_literal(node):
    return not any(isinstance(inner, ast.Name) for inner in ast.walk(node))


def _conditions(node):
    """Whole conditions are forced both ways, and each term of ``and`` or ``or`` is dropped."""
    match node:
        case ast.If(test=test, body=[ast.Raise()]):
            yield _forced(test, False)
        case ast.If(test=test) | ast.IfExp(test=test):
            yield from (_forced(test, value) for value in (False, True))
        case ast.comprehension(ifs=tests):
            yield from (_forced(test, value) for test in tests for value in (False, True))
        case ast.BoolOp(op=op, values=terms):
            yield from (_forced(t, isinstance(op, ast.And)) for t in terms if not _is_literal(t))


def _operations(node):
    match node:
        case ast.Compare(ops=ops):
            for index, op in enumerate(ops):
                if type(op) in BOUNDARIES:
                    yield _with(node, ops=[*ops[:index], BOUNDARIES[type(op)](), *ops[index + 1 :]])
        case ast.BinOp(op=op) | ast.AugAssign(op=op) if type(op) in OPERATORS:
            yield _with(node, op=OPERATORS[type(op)]())
        case ast.Call(func=ast.Name(id=name)) if name in CALLS:
            yield _with(node, func=ast.Name(CALLS[name], ast.Load()))
        case ast.Call(func=ast.Name(id="abs"), args=[inner]):
            yield Mutant(f"no abs in {_text(node)}", node, lambda _: inner)
        case ast.Expr(value=ast.Yield() | ast.YieldFrom() | ast.Call()) | ast.Continue():
            yield _skipped(node)


def _skipped(statement):
    if isinstance(statement, ast.Continue):
        return Mutant("break for continue", statement, lambda _: ast.Break())
    return Mutant(
        f"skip {_text(statement)}", statement, lambda old: ast.If(ast.Constant(False), [old], [])
    )


def _walk(node):
    """All but types and messages."""
    for child in ast.iter_child_nodes(node):
        is_type = child in (getattr(node, "annotation", None), getattr(node, "returns", None))
        call = child.value if isinstance(child, ast.Expr) else child
        is_left = isinstance(call, ast.Call) and ast.unparse(call.func) in LEFT_ALONE
        if not (is_type or is_left or isinstance(child, ast.Raise | ast.JoinedStr)):
            yield child
            yield from _walk(child)


def _functions(tree):
    for top in tree.body:
        if isinstance(top, ast.FunctionDef):
            yield top.name, top
        elif isinstance(top, ast.ClassDef):
            inner = (node for node in top.body if isinstance(node, ast.FunctionDef))
            yield from ((f"{top.name}.{node.name}", node) for node in inner)


class Module:
    """A mutant's name holds no line number, so that it outlives edits elsewhere in the file."""

    def __init__(self, path, label):
        self.path, self.label, self.tree = path, label, ast.parse(path.read_bytes())
        self.mutants, seen = [], Counter()
        for function, definition in _functions(self.tree):
            for node in _walk(definition):
                for mutant in (*_conditions(node), *_operations(node)):
                    name = f"{label} {function}: {mutant.name}"
                    seen[name] += 1
                    mutant.name = name if seen[name] == 1 else f"{name} #{seen[name]}"
                    self.mutants.append(mutant)

    def mutated(self, mutant):
        return self._compiled(lambda node: mutant.change(node) if node is mutant.node else node)

    def probed(self):
        by_node = {}
        for mutant in self.mutants:
            by_node.setdefault(mutant.node, []).append(mutant)

        def probe(node):
            if node not in by_node:
                return node
            if_false, if_true = (
                ast.Constant(tuple(m.name for m in by_node[node] if m.differs_if in (None, value)))
                for value in (False, True)
            )
            is_statement = isinstance(node, ast.stmt)
            value = ast.Constant(True) if is_statement else node
            call = ast.Call(ast.Name(PROBE, ast.Load()), [value, if_false, if_true], [])
            return ast.If(call, [node], []) if is_statement else call

        return self._compiled(probe)

    def _compiled(self, change):
        """This uses up the tree, so call it in a fork."""

        class Changer(ast.NodeTransformer):
            def visit(self, node):
                return ast.copy_location(change(self.generic_visit(node)), node)

        return compile(
            ast.fix_missing_locations(Changer().visit(self.tree)), str(self.path), "exec"
        )
