"""Graphviz, PlantUML and Mermaid: from a diagram's source to its pictures."""

import hashlib
import os
import re
import shlex
import shutil
import subprocess
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

from docutils import nodes
from sphinx.environment import BuildEnvironment

from sphinx_safety.exports.delivery.atomic import write_atomically
from sphinx_safety.extension.builders.paper.typst.engine import PdfError
from sphinx_safety.views.figures.drawing.fonts import font_settings

#: Seconds that a program may take over one diagram.
TIME_LIMIT = 120
#: Mermaid draws for a screen, and this makes it sharp on paper.
MERMAID_SCALE = 3

_LAYOUTS = ("dot", "neato", "fdp", "sfdp", "circo", "twopi", "osage", "patchwork", "nop", "nop2")
#: What makes a PlantUML diagram depend on more than its text.
_OUTSIDE = re.compile(r"!(include|import|theme)|<img|%\w+\(|-config|(?<!\S)-I")
#: PlantUML draws these complaints in place of the diagram, and reports success.
_DRAWN_FAULT = re.compile(rb"Cannot find Graphviz|An error has occurr?ed ?:|Dot executable is")


@dataclass(frozen=True)
class Drawing:
    pictures: Sequence[bytes]
    #: Where the files are that the pictures link to.
    folder: Path
    zoom: float = 1
    gaps: Sequence[str] = ()


class Programs:
    """Draws each diagram once. Every method raises PdfError, with the cause and its remedy."""

    def __init__(self, env: BuildEnvironment, fonts: Path) -> None:
        self._config = env.config
        self._srcdir = Path(env.srcdir)
        self._cache = Path(env.doctreedir, "safety-diagrams")
        self._fonts = fonts
        self._drawn: dict[tuple[object, ...], Drawing | PdfError] = {}

    def _once(self, draw: Callable[..., Drawing], *arguments: object) -> Drawing:
        key = (draw, *arguments)
        if key not in self._drawn:
            try:
                self._drawn[key] = draw(*arguments)
            except PdfError as error:
                self._drawn[key] = error
        if isinstance(outcome := self._drawn[key], PdfError):
            raise outcome
        return outcome

    def _folder(self, relative: str | Path) -> Path:
        folder = self._srcdir / relative
        return folder if folder.is_dir() else self._srcdir

    def graphviz(self, code: str, *, beside: str, layout: str | None = None) -> Drawing:
        """`beside` is the file that the source is in."""
        name = Path(layout or getattr(self._config, "graphviz_dot", None) or "dot").stem
        folder = self._folder(Path(beside).parent)
        return self._once(self._graphviz, code, name if name in _LAYOUTS else "dot", folder)

    def _graphviz(self, code: str, layout: str, folder: Path) -> Drawing:
        # It measures text in the one family that it is given, and that is the family printed.
        home, settings = escape(str(self._fonts)), self._fonts / "fonts.conf"
        settings.write_text(
            f"<fontconfig><dir>{home}</dir><cachedir>{home}/cache</cachedir></fontconfig>", "utf-8"
        )
        script = str(Path(__file__).with_name("dot.py"))
        options = getattr(self._config, "graphviz_dot_args", ())
        done = _run(
            "Graphviz",
            [sys.executable, "-P", script, layout, *options],
            code,
            folder,
            {**os.environ, **font_settings(settings)},
        )
        said = _said(done)
        # It draws on after some errors, and leaves out the label that it could not read.
        errors = [line[6:].strip() for line in said if line.startswith("Error:")]
        if done.returncode or not done.stdout:
            raise PdfError(f"Graphviz says '{[*errors, 'nothing'][0]}'. Correct the diagram")
        errors += [
            line[8:].strip() for line in said if re.match("Warning: No .*(image|file)", line)
        ]
        svg = re.sub(rb'(<text [^>]*font-family=)"[^"]*"', rb'\1"DejaVu Sans"', done.stdout)
        return Drawing([svg], folder, gaps=[f"what Graphviz refused ({e})" for e in errors[:1]])

    def plantuml(self, node: nodes.Element) -> Drawing:
        folder = self._folder(node.get("incdir", ""))
        return self._once(self._plantuml, node["uml"], str(node.get("filename", "")), folder)

    def _plantuml(self, code: str, filename: str, folder: Path) -> Drawing:
        command = [*_command(self._config.plantuml), "-pipe", "-charset", "utf-8", "-tsvg"]
        command += ["-filename", filename or "diagram"]
        code = code.lstrip("\ufeff")
        pages = 1 + len(re.findall(r"(?m)^\s*newpage\b", code))
        pictures: list[bytes] = []
        for page in range(pages):
            whole = [*command, *(["-pipeimageindex", str(page)] if page else [])]
            output = self._kept(whole, code, lambda whole=whole: _plantuml(whole, code, folder))
            # One file may hold several diagrams.
            parts = re.split(rb"(?<=</svg>)\s*(?=<\?|<svg\b[^>]*zoomAndPan)", output)
            # A shadow would turn its box into a coarse raster image.
            pictures += [re.sub(rb' filter="url\(#\w+\)"', b"", part) for part in parts]
        return Drawing(list(dict.fromkeys(pictures)), folder)

    def mermaid(self, code: str) -> Drawing:
        return self._once(self._mermaid, code)

    def _mermaid(self, code: str) -> Drawing:
        config = self._config
        command = [*_command(config.mermaid_cmd), *map(str, config.mermaid_params)]
        if config.mermaid_sequence_config:
            command += ["--configFile", str(config.mermaid_sequence_config)]
        command += ["-s", str(MERMAID_SCALE)]
        picture = self._kept(command, code, lambda: _mermaid(command, code))
        return Drawing([picture], self._srcdir, zoom=1 / MERMAID_SCALE)

    def _kept(self, command: list[str], code: str, draw: Callable[..., bytes]) -> bytes:
        """The picture of an earlier build, if the source and every file of the command are as then."""
        if _OUTSIDE.search(" ".join([*command, code])):
            return draw()
        named = (Path(shutil.which(part) or part) for part in command)
        stamps = [path.stat().st_mtime_ns for path in named if os.path.isfile(path)]  # noqa: PTH113
        path = self._cache / hashlib.sha256(repr((command, stamps, code)).encode()).hexdigest()
        if not path.is_file():
            picture = draw()
            self._cache.mkdir(parents=True, exist_ok=True)
            write_atomically(path, picture)
        return path.read_bytes()


def _plantuml(command: list[str], code: str, folder: Path) -> bytes:
    done = _run("PlantUML", command, code, folder, setting="plantuml")
    said = _said(done)
    if _DRAWN_FAULT.search(done.stdout):
        raise PdfError("PlantUML failed in its layout. Check that it finds Graphviz's dot")
    if "ERROR" in said[:-2]:
        line, message = said[said.index("ERROR") + 1 :][:2]
        where = f" near line {line} of the diagram" if line.isdigit() else ""
        raise PdfError(f"PlantUML says '{message}'{where}. Correct the diagram")
    if done.returncode or not done.stdout.strip():
        raise PdfError(f"PlantUML says '{[*said, 'nothing'][0]}'. Check 'plantuml' in conf.py")
    return done.stdout


def _mermaid(command: list[str], code: str) -> bytes:
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        source, picture = Path(scratch, "diagram.mmd"), Path(scratch, "diagram.png")
        source.write_text(code, encoding="utf-8")
        whole = [*command, "-i", str(source), "-o", str(picture)]
        done = _run("Mermaid", whole, "", None, setting="mermaid_cmd")
        if done.returncode or not picture.is_file():
            raise PdfError(
                f"Mermaid says '{[*_said(done), 'nothing'][0]}'. "
                "Correct the diagram, or 'mermaid_cmd' in conf.py"
            )
        return picture.read_bytes()


def _command(setting: str | Sequence[object]) -> list[str]:
    if not isinstance(setting, str):
        return list(map(str, setting))
    try:
        return [part.strip('"') for part in shlex.split(setting, posix=os.name != "nt")]
    except ValueError as error:
        raise PdfError(f"the command {setting} cannot be read. Correct conf.py") from error


def _run(
    name: str,
    command: list[str],
    source: str,
    folder: Path | None,
    environment: Mapping[str, str] | None = None,
    setting: str = "",
) -> subprocess.CompletedProcess[bytes]:
    try:
        # On Windows, `which` also finds the .cmd and .bat files that npm and Chocolatey install.
        found = shutil.which(command[0])
        # Not pipes: Windows waits on those, past any limit, for all that the program has started.
        with TemporaryFile() as given, TemporaryFile() as out, TemporaryFile() as err:
            given.write(source.encode())
            given.seek(0)
            done = subprocess.run(
                [str(Path(found).absolute()) if found else command[0], *command[1:]],
                stdin=given,
                stdout=out,
                stderr=err,
                cwd=folder,
                env=environment,
                timeout=TIME_LIMIT,
                check=False,
            )
            out.seek(0)
            err.seek(0)
            return subprocess.CompletedProcess(done.args, done.returncode, out.read(), err.read())
    except subprocess.TimeoutExpired as error:
        raise PdfError(f"{name} took more than {TIME_LIMIT} s. Split the diagram") from error
    except OSError as error:
        remedy = f"Install {name}" + (f", or set '{setting}' in conf.py" if setting else "")
        raise PdfError(f"the command '{command[0]}' cannot be run. {remedy}") from error


def _said(done: subprocess.CompletedProcess[bytes]) -> list[str]:
    lines = map(str.strip, done.stderr.decode(errors="replace").splitlines())
    return [line[:200] for line in lines if line and not line.startswith("Picked up ")]
