"""The grammar of one expression, and the parser built from it."""

import re
from functools import cache, lru_cache
from typing import Any

from lark import Lark, Token, Transformer, UnexpectedInput, v_args

from sphinx_safety.diagnostics import InputError
from sphinx_safety.language import syntax
from sphinx_safety.language.quantities import NUMBER_PATTERN, UNIT_PATTERN, parse_quantity
from sphinx_safety.language.separators import refuse_decimal_commas
from sphinx_safety.language.syntax import Expression

MAX_DEPTH = 60
MAX_LENGTH = 200_000

_QUANTITY = rf"{NUMBER_PATTERN}(?:{UNIT_PATTERN}|(?![\w.]))".replace("/", r"\/")
_GRAMMAR = rf"""
?start: either
?either: exclusive (_OR exclusive)*
?exclusive: both (_XOR both)*
?both: negation (_AND negation)*
?negation: comparison | _NOT negation -> inverted
?comparison: sum (COMPARE sum)?
?sum: product (SIGN product)*
?product: signed (FACTOR signed)*
?signed: power | SIGN signed -> negative
?power: atom | atom _POWER signed -> raised | QUANTITY _POWER signed -> raised_number
      | QUANTITY -> number
?atom: NAME -> name
     | TEXT -> text
     | (NAME | TEXT) ("." (NAME | TEXT))+ -> reference
     | NAME "(" (argument ("," argument)* ","?)? ")" -> call
     | "[" (either ("," either)* ","?)? "]" -> items
     | "(" either ")"
?argument: either | NAME "=" either -> keyword

_OR.3: /or\b/
_XOR.3: /xor\b/
_AND.3: /and\b/
_NOT.3: /not\b/
QUANTITY.2: /{_QUANTITY}/
NAME: /[^\W\d]\w*|[0-9]+(?:[^\W\d]|×)[\w×]*/
TEXT: /"[^"]*"|“[^”]*”/
COMPARE.2: /<=|>=|==|!=|[<>≤≥≠]/
SIGN: /[-+−]/
_POWER.2: /\^|\*\*/
FACTOR: /[*\/×·⋅]/
%ignore /\s+/
"""
_SPELLINGS = {"−": "-", "×": "*", "·": "*", "⋅": "*", "≤": "<=", "≥": ">=", "≠": "!="}


def _operator(token: str) -> str:
    return _SPELLINGS.get(token, str(token))


def _chain(first: str, parts: tuple[Any, ...]) -> tuple[tuple[str, Expression], ...]:
    return tuple(zip([first, *map(_operator, parts[1::2])], parts[::2], strict=True))


@v_args(inline=True)
class _Builder(Transformer[Token, Expression]):
    """Turns each grammar rule into its node."""

    def number(self, token: Token) -> syntax.Number:
        return syntax.Number(parse_quantity(token), str(token))

    def name(self, token: Token) -> Expression:
        return syntax.Name(str(token))

    def text(self, token: Token) -> Expression:
        return syntax.Text(token[1:-1])

    def reference(self, *tokens: Token) -> Expression:
        return syntax.Reference(tuple(t[1:-1] if t.type == "TEXT" else str(t) for t in tokens))

    def items(self, *items: Expression) -> Expression:
        return syntax.Items(items)

    def keyword(self, name: Token, value: Expression) -> tuple[str, Expression]:
        return str(name), value

    def call(self, function: Token, *arguments: Expression | tuple[str, Expression]) -> Expression:
        keywords = tuple(argument for argument in arguments if isinstance(argument, tuple))
        names = [name for name, _ in keywords]
        if len(set(names)) < len(names):
            twice = next(name for name in names if names.count(name) > 1)
            raise InputError(f"'{twice}' is given twice in {function}(…). Keep one.")
        plain = tuple(argument for argument in arguments if not isinstance(argument, tuple))
        return syntax.Call(str(function), plain, keywords)

    def raised(self, base: Expression, exponent: Expression) -> Expression:
        return syntax.Power(base, exponent)

    def raised_number(self, token: Token, exponent: Expression) -> Expression:
        if not re.fullmatch(NUMBER_PATTERN, token):
            raise InputError(
                f"A power after '{token}' could apply to the unit or to the number too. "
                f"Write ({token})^… to raise both."
            )
        return syntax.Power(self.number(token), exponent)

    def negative(self, sign: Token, operand: Expression) -> Expression:
        return syntax.Sum(((_operator(sign), operand),))

    def sum(self, *parts: Any) -> Expression:
        return syntax.Sum(_chain("+", parts))

    def product(self, *parts: Any) -> Expression:
        return syntax.Product(_chain("*", parts))

    def comparison(self, left: Expression, operator: Token, right: Expression) -> Expression:
        return syntax.Comparison(_operator(operator), left, right)

    def inverted(self, operand: Expression) -> Expression:
        return syntax.Logic("not", (operand,))

    def both(self, *operands: Expression) -> Expression:
        return syntax.Logic("and", operands)

    def exclusive(self, *operands: Expression) -> Expression:
        return syntax.Logic("xor", operands)

    def either(self, *operands: Expression) -> Expression:
        return syntax.Logic("or", operands)


@cache
def _parser() -> Lark:
    return Lark(_GRAMMAR, parser="lalr", lexer="basic", transformer=_Builder())


@lru_cache(maxsize=20_000)
def parse_expression(text: str) -> Expression:
    if len(text) > MAX_LENGTH:
        raise InputError(f"The statement is longer than {MAX_LENGTH:,} characters. Split it.")
    try:
        expression: Expression = _parser().parse(text)  # type: ignore[assignment]
    except UnexpectedInput as error:
        raise InputError(_explain(text, error)) from None
    refuse_decimal_commas(text)
    level = [expression]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in syntax.children(node)]
        if not level:
            return expression
    raise InputError(f"The expression is nested more than {MAX_DEPTH} deep. Name its parts.")


def _explain(text: str, error: UnexpectedInput) -> str:
    shown = text if len(text) <= 80 else text[:77] + "…"
    if getattr(getattr(error, "token", None), "type", "") == "$END":
        return f"'{shown}' ends too early. Complete it, and close every bracket."
    position = error.pos_in_stream or 0
    before, rest = text[:position].rstrip(), text[position:]
    word = rest.split()[0][:30] if rest.split() else ""
    if re.match(r"\d+(?:\.\d{3}){2}", rest) or (
        re.match(r"[,.'’]\d|\d{3}", rest) and before[-1:].isdigit()
    ):
        remedy = "Write numbers with a decimal point and no thousands separator."
    elif rest[:1] in "\"'“”‘’":
        remedy = 'Put text between two "double quotes".'
    elif before[-1:].isdigit() and re.match(r"[eE]\s*[-+−–]?\s*\d", rest):
        remedy = "Write a power of ten without spaces, as in 2e-6."
    elif before[-1:].isdigit() and rest[:1].isalpha():
        remedy = "It is not a unit (such as /h, FIT, h, years or %); to multiply, write *."
    else:
        remedy = 'Check the operators and brackets, quote "text", and start a comment with #.'
    return f"Cannot read '{shown}' at '{word}'. {remedy}"
