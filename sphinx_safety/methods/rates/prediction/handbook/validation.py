"""The check that a model's formula can be evaluated, made when its handbook is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.methods.rates.prediction.handbook.factors import Bands, Choice, Factor
from sphinx_safety.methods.rates.prediction.handbook.models import Analysis
from sphinx_safety.methods.rates.prediction.handbook.parameters import Parameter

MAX_FACTOR_DEPTH = 20


def check_analysis(analysis: Analysis, parameters: Mapping[str, Parameter]) -> set[str]:
    """The factors that the formula uses, if every name is defined, is used as the word or number
    that it is, and leads in no circle."""
    sound: set[str] = set()

    def check(factor: Factor, path: tuple[str, ...]) -> None:
        for name, as_word in _uses(factor):
            if name not in analysis.factors and name not in parameters:
                hint = suggest(name, [*analysis.factors, *parameters])
                raise InputError(f"'{name}' is neither a factor nor a parameter.{hint}")
            is_word = name not in analysis.factors and parameters[name].unit is None
            if is_word != as_word:
                form = "by 'values'" if is_word else "in a formula, or by 'up_to' or 'below'"
                raise InputError(f"'{name}' is a {'word' if is_word else 'number'}. Use it {form}.")
            if name in path or len(path) > MAX_FACTOR_DEPTH:
                raise InputError(
                    f"The factors {' → '.join((*path, name))} lead in a circle, or more than "
                    f"{MAX_FACTOR_DEPTH} deep. Give one of them a value."
                )
            if name in analysis.factors and name not in sound:
                check(analysis.factors[name], (*path, name))
                sound.add(name)

    check(analysis.formula, ())
    return sound


def _uses(factor: Factor) -> Iterator[tuple[str, bool]]:
    """Each name that a factor reads, and whether it reads it as a word."""
    if isinstance(factor, Choice):
        yield factor.by, True
        for option in factor.options.values():
            if option.names:
                yield from _uses(option)
    elif isinstance(factor, Bands):
        yield factor.by, False
        for _, band in factor.bands:
            yield from _uses(band)
    else:
        yield from ((name, False) for name in factor.names)
