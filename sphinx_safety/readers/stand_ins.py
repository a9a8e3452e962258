"""The small files that version control leaves in place of content that it has not fetched."""

from pathlib import Path

from sphinx_safety.diagnostics import InputError
from sphinx_safety.readers.xml_text import as_declared

_LFS = "It is a Git LFS pointer, not the file itself. Run 'git lfs pull', in CI too."
_ANNEX = "It is a git-annex pointer, not the file itself. Run 'git annex get', in CI too."
_STARTS = {
    b"version https://git-lfs.github.com/spec/": _LFS,
    b"version https://hawser.github.com/spec/": _LFS,
    b"/annex/objects/": _ANNEX,
}
#: The specification of Git LFS keeps a pointer below this size.
_MAX_BYTES = 1024


def refuse_stand_in(path: Path, label: str) -> None:
    if path.stat().st_size < _MAX_BYTES:
        content = as_declared(path.read_bytes()).removeprefix(b"\xef\xbb\xbf")
        for start, message in _STARTS.items():
            if content.startswith(start):
                raise InputError(message, file=label)
