"""The ``sphinx-safety`` command. Exit status 0: passed, 1: error findings, 2: could not run."""

import gc
import importlib
import os
import sys
from collections.abc import Sequence

import click

from sphinx_safety import __version__
from sphinx_safety.cli.streams import standard_streams
from sphinx_safety.diagnostics import InputError
from sphinx_safety.exports.delivery.atomic import FileInUseError

#: Each command is the function ``command`` of its module.
COMMANDS = {
    "build": "build",
    "check": "check",
    "init": "init",
    "import": "import_items",
    "diff": "diff",
    "explain": "explain",
    "review": "review",
    "solve": "solve",
    "selftest": "selftest",
}
COULD_NOT_RUN = 2


def command_of(name: str) -> click.Command:
    module = importlib.import_module(f"{__name__}.commands.{COMMANDS[name]}")
    command: click.Command = module.command
    return command


def main(arguments: Sequence[str] | None = None) -> None:
    # Our matrices are small, and a pool of threads takes longer to start than it saves.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # The imports alone would run the cycle collector hundreds of times, and free nothing.
    gc.set_threshold(100_000)
    with standard_streams() as faults:
        status: int | str | None = (
            COULD_NOT_RUN  # Python's own would be 1, which means a judged case.
        )
        try:
            status = _run(list(map(_as_typed, sys.argv[1:] if arguments is None else arguments)))
        except SystemExit as stop:
            status = stop.code
        except (Exception, KeyboardInterrupt) as error:
            _report(error)
        sys.stdout.flush()
        if faults:
            _report(faults[0])
        sys.exit(COULD_NOT_RUN if faults else status)


def _as_typed(argument: str) -> str:
    r"""Windows takes the end of "my case\" for an escaped quote, and its shells complete so."""
    mangled = os.name == "nt" and argument.endswith('"') and argument.count('"') == 1
    return argument[:-1] + os.sep if mangled else argument


def _run(arguments: list[str]) -> int:
    # Only the command at hand is imported, so that none waits for another's libraries.
    names = [name for name in arguments[:1] if name in COMMANDS] or list(COMMANDS)
    app = click.Group(
        commands={name: command_of(name) for name in names},
        help="Compute, trace, publish and gate a railway safety case.",
    )
    click.version_option(__version__, message="sphinx-safety %(version)s")(app)
    return app(arguments, prog_name="sphinx-safety", standalone_mode=False) or 0


def _report(error: BaseException) -> None:
    match error:
        case click.ClickException():
            error.show()
            return
        case click.Abort() | KeyboardInterrupt():
            message = "Interrupted."
        case InputError() | FileInUseError():
            message = str(error)
        case OSError():
            message = f"{error.filename or 'A file'}: {error.strerror or error}. " + (
                "Close it if it is open in another program, or check the path and access."
                if isinstance(error, PermissionError)
                else "Check the path and access."
            )
        case _:
            if os.environ.get("SPHINX_SAFETY_TRACEBACK"):
                sys.excepthook(type(error), error, error.__traceback__)
            message = (
                f"The run stopped ({type(error).__name__}: {error}). If the input is sound, set "
                "SPHINX_SAFETY_TRACEBACK=1 and report what is printed."
            )
    print(f"error: {message}", file=sys.stderr)
