"""One run of Typst, as a script. Typst keeps its memory until its process ends.

The job comes pickled on standard input, and its outcome goes pickled to standard output.
"""

import pickle
import sys

import typst


def main() -> None:
    files, fonts, root, options = pickle.load(sys.stdin.buffer)
    common = {"root": root, "font_paths": typst.Fonts(False, True, fonts)}
    try:
        if "selector" in options:
            outcome = (typst.query(files, **common, **options).encode(), list[str](), "")
        else:
            pdf, warnings = typst.compile_with_warnings(files, **common, **options)
            outcome = (pdf, [warning.message for warning in warnings], "")
    except typst.TypstError as error:
        outcome = (b"", [], error.diagnostic.strip() or error.message)
    except RuntimeError as error:
        outcome = (b"", [], str(error))
    pickle.dump(outcome, sys.stdout.buffer)


if __name__ == "__main__":
    main()
