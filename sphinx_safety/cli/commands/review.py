"""``sphinx-safety review``"""

from datetime import date
from itertools import chain
from pathlib import Path

import click

from sphinx_safety.cli.open_inputs import tell_open_inputs
from sphinx_safety.cli.project import enclosing_project, load_case, source_root_option
from sphinx_safety.diagnostics import InputError, suggest


@click.command()
@click.argument("items", metavar="ID...", nargs=-1, required=True)
@click.option("--by", metavar="NAME", required=True, help="Who reviewed them.")
@source_root_option
def command(items: tuple[str, ...], by: str, directory: Path | None) -> None:
    """Record that someone has reviewed items as they stand now."""
    from sphinx_safety.case.evidence.review_file import FILE_NAME, Review, as_text
    from sphinx_safety.case.judgement.independence import name_key
    from sphinx_safety.case.queries.review_states import Fingerprints, made_by
    from sphinx_safety.exports.delivery.atomic import write_atomically

    name = " ".join(by.split())
    if not name_key(name):
        raise InputError("Give the reviewer's name after --by.")
    case = load_case(directory or enclosing_project(Path.cwd()))
    if fault := case.reviews.fault:
        raise InputError(fault.message, file=FILE_NAME, line=fault.line)
    for key in items:
        if key not in case.items:
            raise InputError(f"There is no item '{key}'.{suggest(key, case.items)}")
        if why := made_by(case, case.items[key], name):
            raise InputError(f"{name} cannot review {key}, being {why}. Ask someone else.")
    kept = [
        review
        for review, changed in chain.from_iterable(case.review_states.values())
        if review.item not in items or not (changed or name_key(review.by) == name_key(name))
    ]
    fingerprints, today = Fingerprints(case), date.today().isoformat()
    added = [Review(key, name, today, fingerprints.of(key)) for key in dict.fromkeys(items)]
    path, text = case.project.root / FILE_NAME, as_text([*kept, *added])
    crlf = path.exists() and b"\r\n" in path.read_bytes()
    write_atomically(path, text.replace(b"\n", b"\r\n") if crlf else text)
    tell_open_inputs(case)
    print(f"Recorded in {FILE_NAME}: {', '.join(r.item for r in added)}, reviewed by {name}.")
