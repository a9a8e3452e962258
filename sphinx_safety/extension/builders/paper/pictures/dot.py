"""One run of the Graphviz in pygraphviz's wheel, as a script: DOT in, and SVG out.

On its own, it can crash, hang or change its folder without harm. The arguments are the layout
program, and then options as ``dot`` takes them.
"""

import sys

import pygraphviz


def main() -> None:
    layout, *options = sys.argv[1:]
    try:
        graph = pygraphviz.AGraph(string=sys.stdin.buffer.read().decode("utf-8-sig"))
        defaults = {"-G": graph.graph_attr, "-N": graph.node_attr, "-E": graph.edge_attr}
        for option in options:
            name, _, given = option[2:].partition("=")
            if option[:2] in defaults and name not in defaults[option[:2]].keys():  # noqa: SIM118
                defaults[option[:2]][name] = given or "true"
            layout = name if option.startswith("-K") else layout
        sys.stdout.buffer.write(graph.draw(format="svg", prog=layout))
    except ValueError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
