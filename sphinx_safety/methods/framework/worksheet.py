"""The sheet on which a method reads its inputs and writes its working."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from sphinx_safety.diagnostics import InputError, Rule
from sphinx_safety.language.evaluation import evaluate
from sphinx_safety.language.grammar import parse_expression
from sphinx_safety.language.quantities import PLAIN, Quantity
from sphinx_safety.language.syntax import Expression, Statement
from sphinx_safety.language.typesetting import symbol_for
from sphinx_safety.methods.framework.context import Context
from sphinx_safety.methods.framework.declaration import Input, Kind, Output, Signature
from sphinx_safety.methods.framework.inputs import Inputs
from sphinx_safety.methods.framework.results import Caution, Origin, Reliance, Result, Share, Value


class Worksheet(Inputs):
    """A step or record under the name of a declared output becomes that output."""

    def __init__(
        self,
        method: Signature,
        statements: Sequence[Statement],
        context: Context,
        overrides: Mapping[str, float],
        numbers_only: bool,
    ) -> None:
        super().__init__(method, statements, context, overrides)
        #: True in sweeps and samples, where a method may skip its tables and figures.
        self.numbers_only = numbers_only
        #: Picklable data that other calculations reach through ``result_of(ID).model``.
        self.shared: object = None
        self._outputs = {output.name: output for output in method.outputs}
        self._details: list[object] = []
        self._notes: list[str] = []
        self._assumptions: set[str] = set()
        self._cautions: list[Caution] = []
        self._shares: tuple[str, tuple[Share, ...]] = ("", ())
        self._absent: dict[str, str] = {}
        self._objection: str | None = None
        self._tolerance: dict[str, int] = {}
        self._reliances: dict[str, Reliance] = {}

    def step(
        self,
        name: str,
        formula: str | Expression,
        meaning: str = "",
        *,
        kind: Kind = Kind.QUANTITY,
        symbol: str | None = None,
        output: bool = False,
    ) -> float:
        """Evaluate a formula over inputs and earlier steps. The same tree is shown and exported."""
        expression = parse_expression(formula) if isinstance(formula, str) else formula
        declared = self._outputs.get(name) or Output(name, kind, meaning, symbol)
        quantity = evaluate(expression, self._lookup)
        text = formula if isinstance(formula, str) else ""
        return self._write(declared, quantity, expression, meaning, output, text)

    def record(
        self,
        name: str,
        value: float | Quantity,
        meaning: str = "",
        *,
        kind: Kind = Kind.NUMBER,
        symbol: str | None = None,
        output: bool = False,
    ) -> float:
        """Keep a number that no formula gives: from an algorithm, a look-up or a data file."""
        declared = self._outputs.get(name) or Output(name, kind, meaning, symbol)
        if not isinstance(value, Quantity):
            value = Quantity(float(value), declared.kind.dimension or PLAIN)
        return self._write(declared, value, None, meaning, output)

    def _write(
        self,
        declared: Output,
        quantity: Quantity,
        expression: Expression | None,
        meaning: str,
        output: bool,
        formula: str = "",
    ) -> float:
        name = declared.name
        if name in self._values or self.given(name):
            raise InputError(
                f"Method {self._method.name} computes '{name}' itself. Choose another name.",
                line=self.line(name),
            )
        try:
            Input(name, declared.kind, "").check(quantity)
        except InputError as error:
            fault = error.message.partition(". ")[0].rstrip(".")
            raise InputError(
                f"The result {fault}. The inputs lie outside the method's range; check them."
            ) from None
        self._values[name] = Value(
            name,
            Origin.COMPUTED if expression is None else Origin.STEP,
            declared.kind,
            declared.symbol or symbol_for(name),
            quantity,
            expression,
            meaning=meaning or declared.meaning,
            output=output or name in self._outputs,
            limits=(declared.kind.minimum, declared.kind.maximum),
            formula=formula,
        )
        return quantity.value

    def publish(self, name: str) -> None:
        """Make an input or an assignment of the model an output as it stands."""
        self.quantity(name)
        self._values[name] = replace(self._values[name], output=True)

    def show(self, detail: object) -> None:
        """Add a ``DataTable``, a ``Plot``, or data for which the views have a renderer."""
        self._details.append(detail)

    def note(self, text: str) -> None:
        """Say something of this calculation on its card."""
        self._notes.append(text)

    def assume(self, text: str) -> None:
        """State what the method takes for granted. On paper it stands once, with the formulas."""
        if text not in self._assumptions:
            self._assumptions.add(text)
            self.note(text)

    def report(self, rule: Rule, message: str, line: int | None = None) -> None:
        """Raise a finding that leaves the numbers standing."""
        self._cautions.append(Caution(rule, message, line or 0))

    def doubt(self, rule: Rule, about: str, message: str, line: int | None = None) -> None:
        """Raise a finding that the author may answer. ``about`` names the input or the event."""
        self._cautions.append(Caution(rule, message, line or 0, about))

    def rests_on(self, reliance: Reliance, *outputs: str) -> None:
        """Say what some outputs rest on. Otherwise that is their formula, or else every input."""
        self._reliances.update(dict.fromkeys(outputs, reliance))

    def tolerates(self, faults: int, *inputs: str) -> None:
        """Say how many faults the model survives, of the items that these or all inputs are of."""
        self._tolerance.update(dict.fromkeys(inputs or ("",), faults))

    def shares(self, output: str, shares: Iterable[Share]) -> None:
        """What an output is made of. Without this, the terms of a final sum are its shares."""
        self._shares = (output, tuple(shares))

    def withhold(self, output: str, reason: str) -> None:
        """Say why this calculation has no such output."""
        self._absent[output] = reason

    def object_to_demonstration(self, reason: str) -> None:
        """Keep the outputs, but let them demonstrate no THR."""
        self._objection = reason

    def finish(self) -> Result:
        self._read_unused()
        return Result(
            self._method.name,
            tuple(self._values.values()),
            tuple(self._details),
            tuple(self._notes),
            tuple(self._cautions),
            self._shares[1],
            self._shares[0],
            self._absent,
            self._objection,
            self.shared,
            reliances=self._reliances,
            tolerance=self._tolerance,
            assumptions=frozenset(self._assumptions),
        )
