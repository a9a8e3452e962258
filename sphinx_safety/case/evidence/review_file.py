"""The file of reviews: a header, then one JSON object a line, sorted."""

import json
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from sphinx_safety.case.model.files import ProjectFiles
from sphinx_safety.diagnostics import InputError

FILE_NAME = "safety-reviews.txt"
HEADER = "# sphinx-safety reviews, format 1"


@dataclass(frozen=True)
class Review:
    """``parts`` holds a hash of each thing that the review covers, by a name that says what it is."""

    item: str
    by: str
    date: str
    parts: Mapping[str, str]
    line: int = 0


@dataclass(frozen=True)
class Reviews:
    records: tuple[Review, ...] = ()
    fault: InputError | None = None


def read_reviews(files: ProjectFiles) -> Reviews:
    path = files.root / FILE_NAME
    if not path.exists() and not path.is_symlink():
        return Reviews()
    try:
        return Reviews(tuple(_parse(files.open(FILE_NAME, "").path.read_bytes())))
    except InputError as error:
        return Reviews(fault=error)


def _parse(content: bytes) -> Iterable[Review]:
    try:
        text = content.decode(json.detect_encoding(content))
    except UnicodeDecodeError:
        raise InputError("It is not UTF-8 text. Restore it from version control.") from None
    lines = [
        (n, line.strip())
        for n, line in enumerate(text.replace("\r\n", "\n").replace("\r", "\n").split("\n"), 1)
    ]
    lines = [(number, line) for number, line in lines if line]
    if not lines or lines[0][1] != HEADER:
        raise InputError(
            f"It does not begin with '{HEADER}'. Restore it, or upgrade sphinx-safety if it names "
            "a later format.",
            line=1,
        )
    for number, line in lines[1:]:
        try:
            data = json.loads(line)
            review = Review(data["item"], data["by"], data["date"], dict(data["parts"]), number)
            texts = (review.item, review.by, review.date, *review.parts, *review.parts.values())
            sound = review.parts and all(isinstance(text, str) and text for text in texts)
        except (ValueError, KeyError, TypeError, RecursionError):
            sound = False
        if not sound:
            raise InputError(
                "This line is no review. Resolve the merge, or restore it.", line=number
            )
        yield review


def as_text(reviews: Iterable[Review]) -> bytes:
    lines = (
        json.dumps(
            {"item": r.item, "by": r.by, "date": r.date, "parts": dict(sorted(r.parts.items()))},
            ensure_ascii=False,
        )
        for r in sorted(reviews, key=lambda review: (review.item, review.by))
    )
    return "\n".join([HEADER, *lines, ""]).encode()
