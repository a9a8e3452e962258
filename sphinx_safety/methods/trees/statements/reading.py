"""A calculation's statements as a tree. A statement that the tree does not use is an error."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from sphinx_safety.diagnostics import InputError, Rule, suggest
from sphinx_safety.language import syntax
from sphinx_safety.language.syntax import Assignment, Call, Expression, Logic, Name, Reference
from sphinx_safety.methods.framework import Input, Kind, Worksheet
from sphinx_safety.methods.trees.statements.arguments import Arguments
from sphinx_safety.methods.trees.statements.event_models import (
    EVENT_MODELS,
    listed,
    read_event_model,
)
from sphinx_safety.methods.trees.statements.group_statements import GROUP_MODELS, add_group
from sphinx_safety.methods.trees.statements.like_items import left_out
from sphinx_safety.methods.trees.statements.sharing import SharedTree
from sphinx_safety.solvers.boolean.tree import Event, Gate, House, Node, Operator, Tree, shown

TRUTHS = {"true": True, "false": False}
JUSTIFICATION = "single_fault"


def assignments_of(sheet: Worksheet) -> dict[str, Assignment]:
    """The model of a method that takes no arrows."""
    for statement in sheet.model:
        if isinstance(statement, syntax.Transition):
            raise InputError(
                "This method takes no arrows. Check the :method: option.", line=statement.line
            )
    return {s.name: s for s in sheet.model if isinstance(s, Assignment)}


def function_of(statement: Assignment) -> str:
    return statement.expression.function if isinstance(statement.expression, Call) else ""


class TreeReader:
    """Reads from the top events down: a name is a gate or an event where it stands as one."""

    #: The calls that make a gate.
    gates: tuple[str, ...] = ("atleast",)

    def __init__(
        self, sheet: Worksheet, statements: Mapping[str, Assignment], tree: Tree | None = None
    ) -> None:
        self.sheet, self.statements, self.tree = sheet, statements, tree or Tree()
        self.used: set[str] = set()
        self._waiting: list[str] = []
        self._votes: dict[str, int] = {}
        self._groups: dict[str, list[str]] = {}

    def read(self, names: Iterable[str]) -> None:
        """Add these statements, and all that they use. A loop, since trees can be deep."""
        self._waiting += names
        for name in self._waiting:
            if name not in self.used:
                self.used.add(name)
                statement = self.statements[name]
                try:
                    node = self.node(statement)
                except InputError as error:
                    raise error.at(statement.line) from None
                self.tree.nodes[name] = replace(node, label=statement.comment, line=statement.line)
        self._waiting = []

    def node(self, statement: Assignment) -> Node:
        match statement.expression:
            case Call(function) as call if function in EVENT_MODELS:
                return Event(read_event_model(self.sheet, call, statement.name, statement.line))
            case Name(word) | Call("house", (Name(word),), ()) if word in TRUTHS:
                return House(TRUTHS[word])
            case Call("house"):
                raise InputError(f"In '{statement.name}': write house(true) or house(false).")
        return self.gate(statement.expression, statement)

    def gate(self, expression: Expression, owner: Assignment) -> Gate:
        match expression:
            case Name() | Reference() | syntax.Text():
                return Gate(Operator.OR, (self.operand(expression, owner),))
            case Logic(operator, operands):
                return Gate(Operator(operator), self.operands(operands, owner))
            case Call("atleast") as call:
                minimum, inputs = self.vote(call, owner)
                return Gate(Operator.ATLEAST, inputs, minimum)
        raise self.no_gate(expression, owner)

    def no_gate(self, expression: Expression, owner: Assignment) -> InputError:
        known = [*self.gates, *EVENT_MODELS, "house"]
        if not isinstance(expression, Call):
            fault = (
                "a gate or an event belongs here, not a number or arithmetic. Join events with "
                "gates, and write a probability as fixed(probability = …)."
            )
        elif expression.function in known:
            fault = f"give {expression.function}(…) a line and a name of its own, and use the name."
        else:
            hint = suggest(expression.function, known)
            fault = f"'{expression.function}' is neither a gate nor an event model.{hint}"
        return InputError(f"In '{owner.name}': {fault}")

    def vote(self, call: Call, owner: Assignment) -> tuple[int, tuple[str, ...]]:
        if len(call.arguments) < 2 or call.keywords:
            raise InputError(f"In '{owner.name}': write it like {call.function}(2, a, b, c).")
        number = self._votes[owner.name] = self._votes.get(owner.name, 0) + 1
        name = f"{owner.name}.k" + (f"_{number}" if number > 1 else "")
        count = len(call.arguments) - 1
        declared = Input(name, Kind.COUNT, f"Vote among {count}", minimum=1)
        minimum = int(self.sheet.argument(declared, call.arguments[0], owner.line))
        if minimum > count:
            raise InputError(
                f"'{owner.name}' asks for {minimum} of {count} inputs. "
                f"Give a number from 1 to {count}."
            )
        return minimum, self.operands(call.arguments[1:], owner)

    def operands(self, expressions: Iterable[Expression], owner: Assignment) -> tuple[str, ...]:
        return tuple(self.operand(expression, owner) for expression in expressions)

    def operand(self, expression: Expression, owner: Assignment) -> str:
        """The name in the tree of what an expression stands for."""
        if not isinstance(expression, Name | Reference | syntax.Text):
            gate = replace(self.gate(expression, owner), line=owner.line)
            return self.tree.add_anonymous(owner.name, gate)
        written = (
            str(expression) if isinstance(expression, Reference) else syntax.as_word(expression)
        )
        if (name := self.find(written, owner)) is not None:
            return name
        if isinstance(expression, Reference):
            return self._subtree(expression)
        if written in TRUTHS:
            self.tree.nodes[written] = House(TRUTHS[written])
            return written
        hint = suggest(written, [*self.statements, *map(shown, self.tree.nodes)])
        raise InputError(
            f"'{owner.name}' uses '{written}', which is not defined."
            + (hint or " Define it as an event or a gate.")
        )

    def find(self, written: str, owner: Assignment) -> str | None:
        """The node that a name means, queued for reading; None where this calculation has none."""
        if written in self.statements:
            self._waiting.append(written)
            return written
        return written if written in self.tree.nodes else None

    def _subtree(self, reference: Reference) -> str:
        calculation, name = reference.parts[0], ".".join(reference.parts[1:])
        result = self.sheet.result_of(calculation)
        shared = result.model
        if isinstance(shared, SharedTree) and name == "top" and len(shared.tops) == 1:
            name = name if name in shared.tree.nodes else shared.tops[0]
        if isinstance(shared, SharedTree) and name in shared.tree.nodes:
            for own in (shared.name_outside(calculation, n) for n in shared.tree.under(name)):
                if own in self.statements:
                    raise InputError(
                        f"'{own}' is part of {reference}, and cannot be defined again here. Change "
                        "it where it comes from, or use another name.",
                        line=self.statements[own].line,
                    )
            return shared.copy_into(self.tree, calculation, name)
        if name in result.named or not isinstance(shared, SharedTree):
            raise InputError(
                f"{reference} is no gate or event. To use a number from {calculation}, give it to "
                f"an event, as in exponential(rate = {calculation}.pfh)."
            )
        hint = suggest(name, map(shown, shared.tree.nodes))
        raise InputError(f"{calculation} has no gate or event '{name}'.{hint}")

    def finish(self) -> None:
        """Apply the justifications and the groups, once every top event has been read."""
        written = Tree(dict(self.tree.nodes))
        for functions in ((JUSTIFICATION,), GROUP_MODELS):
            for name, statement in self.statements.items():
                if function_of(statement) in functions:
                    self.used.add(name)
                    self._apply(statement)
        refuse_unused(self.sheet, (s for n, s in self.statements.items() if n not in self.used))
        if self._groups and not self.sheet.numbers_only:
            for group, names in left_out(written, self._groups).items():
                message = (
                    f"The group '{group}' leaves out {listed(names)}, with the same numbers as a "
                    "member and redundant to it. Like items fail together: check the members."
                )
                self.sheet.doubt(Rule.MODEL_IN_DOUBT, group, message, self.statements[group].line)

    def _apply(self, statement: Assignment) -> None:
        call = statement.expression
        assert isinstance(call, Call)
        known = GROUP_MODELS.get(call.function, ("justification",))
        given = Arguments(self.sheet, call, statement.name, statement.line, known)
        before = set(self.tree.nodes)
        try:
            members = list(self.operands(call.arguments, statement))
        except InputError as error:
            raise error.at(statement.line) from None
        if call.function == JUSTIFICATION:
            self._justify(given, [name for name in members if name in before], len(members))
            return
        if spare := [name for name in members if name not in before]:
            raise given.error(f"has the member '{spare[0]}', which no gate uses. Add it to a gate.")
        add_group(self.tree, given, members, statement.comment)
        self._groups[statement.name] = members

    def _justify(self, given: Arguments, names: list[str], written: int) -> None:
        text = given.expression("justification", '"why the fault may stand alone"')
        if not isinstance(text, syntax.Text) or not text.text.strip():
            raise given.error('needs its justification as "text in quotes".')
        if not names or len(names) < written:
            raise given.error("must name the basic events that it justifies, each used by a gate.")
        for name in names:
            node = self.tree.nodes[name]
            if isinstance(node, Gate) and node.group:
                name, node = node.inputs[0], self.tree.nodes[node.inputs[0]]
            if not isinstance(node, Event):
                raise given.error(f"cannot justify '{name}' as a whole. Name each basic event.")
            self.tree.nodes[name] = replace(node, justification=text.text.strip())


def refuse_unused(sheet: Worksheet, statements: Iterable[Assignment]) -> None:
    """An event that was left out of its gate, or a factor that nothing applies, lowers the result."""
    spare = list(statements)
    for statement in spare:
        if statement.name in sheet.required:
            sheet.quantity(statement.name)
    for statement in spare:
        if not sheet.was_read(statement.name):
            hint = suggest(function_of(statement), [*GROUP_MODELS, JUSTIFICATION])
            raise InputError(
                f"Nothing uses '{statement.name}', so it has no effect on the result. Use it, "
                "correct its name or remove it." + (hint if "Did you" in hint else ""),
                line=statement.line,
            )
