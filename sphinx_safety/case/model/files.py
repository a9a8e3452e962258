"""The data files of a case: where they may lie, and what they held when they were read."""

import os
import posixpath
from collections.abc import Sequence
from pathlib import Path, PureWindowsPath

from sphinx_safety.case.model.digests import digest_of
from sphinx_safety.diagnostics import InputError, suggest
from sphinx_safety.methods.framework import DataFile
from sphinx_safety.readers.stand_ins import refuse_stand_in


class ProjectFiles:
    def __init__(self, root: Path, data_paths: Sequence[str] = ()) -> None:
        self.root = root.resolve()
        folders = (self.root / path.replace("\\", "/") for path in data_paths)
        self._allowed = [self.root, *(folder.resolve() for folder in folders)]
        #: The SHA-256 of each file that was opened, by its label.
        self.digests: dict[str, str] = {}

    def locate(self, name: str, document: str) -> DataFile:
        """``name`` from the folder of ``document``, or from the source root after a ``/``."""
        written = name.replace("\\", "/")
        folder = (
            "" if written.startswith("/") or _has_drive(written) else posixpath.dirname(document)
        )
        label = posixpath.normpath(posixpath.join(folder, written.lstrip("/")))
        try:
            path = (self.root / label).resolve()
        except (OSError, ValueError, RuntimeError):
            raise InputError(f"'{name[:200]}' is not a usable path. Check it.") from None
        if not any(path.is_relative_to(folder) for folder in self._allowed):
            raise InputError(
                f"'{name}' lies outside the project. Move it in, or list its folder in "
                "safety_data_paths."
            )
        return DataFile(path, label)

    def open(self, name: str, document: str) -> DataFile:
        """An existing file, hashed."""
        file = self.locate(name, document)
        try:
            if file.label not in self.digests:
                if not file.path.is_file():
                    raise InputError(_missing(file))
                self.digests[file.label] = digest_of(file.path)
            refuse_stand_in(file.path, file.label)
        except OSError as error:
            held = isinstance(error, PermissionError)
            hint = " If it is open in Excel or another program, close it." if held else ""
            raise InputError(f"Cannot read '{file.label[:200]}': {error.strerror}.{hint}") from None
        return file


def _has_drive(path: str) -> bool:
    return PureWindowsPath(path).is_absolute()


def _missing(file: DataFile) -> str:
    siblings = os.listdir(file.path.parent) if file.path.parent.is_dir() else []  # noqa: PTH208
    alike = (s for s in siblings if s.endswith(file.path.suffix) and not s.startswith("~$"))
    hint = (
        " A path with a drive works on one machine only."
        if _has_drive(file.label)
        else suggest(file.path.name, alike)
    )
    return (
        f"The file '{file.label}' does not exist. A path starts at the document's folder, or at "
        f"the source root after a /.{hint}"
    )
