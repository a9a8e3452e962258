"""``sphinx-safety solve``. It imports neither Sphinx nor plotting, so that it starts quickly."""

from __future__ import annotations

from collections.abc import Iterator
from json import dumps
from pathlib import Path
from typing import Any

import click

from sphinx_safety.cli.project import PATH
from sphinx_safety.diagnostics import InputError
from sphinx_safety.language.formatting import format_number
from sphinx_safety.language.quantities import PLAIN, TIME, parse_quantity

_DIGITS = 6


@click.command()
@click.argument("files", metavar="MODEL.xml...", type=PATH, nargs=-1, required=True)
@click.option("--json", is_flag=True, help="Print JSON.")
@click.option("--cut-sets", is_flag=True, help="Count the minimal cut sets.")
@click.option(
    "--mission-time",
    metavar="T",
    default="8760",
    show_default=True,
    help="Hours, or a time with its unit.",
)
@click.option("--top", help="The top gate, where there are several.")
@click.option("--importance", is_flag=True, help="Rank the events.")
@click.option(
    "--samples",
    type=click.IntRange(0, 1_000_000),
    default=0,
    help="Draws from the model's deviates.",
)
@click.option("--node-budget", type=click.IntRange(1), help="Decision-diagram nodes allowed.")
def command(
    files: tuple[Path, ...],
    json: bool,
    cut_sets: bool,
    mission_time: str,
    top: str | None,
    importance: bool,
    samples: int,
    node_budget: int | None,
) -> None:
    """Solve an Open-PSA model on its own."""
    from sphinx_safety.methods.trees.open_psa.solving import Wanted, solve_model
    from sphinx_safety.readers.open_psa import read_model

    time = parse_quantity(mission_time)
    if time.dimension not in (PLAIN, TIME) or time.value <= 0:
        raise InputError("Give --mission-time as a time above zero, such as 8760 or '15 years'.")
    wanted = Wanted(time.value, top, cut_sets, importance, samples, node_budget or Wanted.budget)
    found = solve_model(read_model((path, str(path)) for path in files), wanted)
    print(dumps(found, indent=1, allow_nan=False) if json else "\n".join(_lines(found)))


def _lines(found: dict[str, Any]) -> Iterator[str]:
    def shown(value: object) -> str:
        return format_number(value, _DIGITS) if isinstance(value, float) else str(value)

    yield f"Mission time: {shown(found['mission_time'])} h"
    if found["top"]:
        yield f"Top event: {found['top']}"
        yield f"Probability at the end: {shown(found['probability'])}"
        yield f"PFD: {shown(found['pfd'])}"
        yield (
            f"PFH: none; {found['no_pfh']}"
            if found["pfh"] is None
            else f"PFH: {shown(found['pfh'])} /h"
        )
    if "mean" in found:
        yield f"Sampled probability: mean {shown(found['mean'])}, standard deviation {shown(found['sigma'])}"
    if "cut_set_count" in found:
        kind = "Prime implicants" if found["prime_implicants"] else "Minimal cut sets"
        yield f"{kind}: {found['cut_set_count']:,}. The leading ones:"
        yield from (
            f"  {shown(s['pfd'])}  {', '.join(s['events'])}" for s in found["leading_cut_sets"]
        )
    for name, measures in found.get("importance", {}).items():
        yield f"{name}: " + ", ".join(
            f"{k} {shown(v)}" for k, v in measures.items() if v is not None
        )
    for start, sequences in found.get("sequences", {}).items():
        yield from (f"{start} → {name}: {shown(value)}" for name, value in sequences.items())
    if "left_out" in found:
        yield found["left_out"]
