"""What each value rests on, by the flow of data and not by mention.

``causes`` holds the algebra, ``expressions`` and ``models`` apply it to a formula and to a method,
and ``tracing`` follows it from item to item. ``coverage``, ``children`` and ``circles`` ask what lies
behind a verdict, and ``stored`` carries it all into related cases.
"""
