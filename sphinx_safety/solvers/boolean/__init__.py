"""The engine under fault trees, block diagrams, event trees and failure propagation.

A named ``tree.Tree`` is compiled to a ``structure.Structure``, simplified, split into modules and
solved as one decision diagram a module (``solution.Solution``). ``mission`` integrates it over
time. Nothing here imports the calculation language, so the ``solve`` command starts quickly.
"""
