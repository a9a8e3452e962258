"""Small ReqIF files, laid out as requirements tools write them."""

import io
import zipfile
from dataclasses import dataclass, field
from xml.sax.saxutils import quoteattr

STAMP = 'LAST-CHANGE="2030-01-01T00:00:00Z"'


class Rich(str):
    """XHTML without prefixes."""


@dataclass
class Thing:
    key: str
    values: dict = field(default_factory=dict)
    type: str = "Requirement"


def text(key, words, **values):
    return Thing(key, {"ReqIF.ForeignID": key, "ReqIF.Text": Rich(words), **values})


def _ref(tag, name, key):
    return f"<{tag}><{name}-REF>{key}</{name}-REF></{tag}>"


def _sort(value):
    return "XHTML" if isinstance(value, Rich) else "STRING"


def _value(key, value):
    sort = _sort(value)
    definition = _ref("DEFINITION", f"ATTRIBUTE-DEFINITION-{sort}", key)
    if sort == "STRING":
        return f"<ATTRIBUTE-VALUE-STRING THE-VALUE={quoteattr(value)}>{definition}</ATTRIBUTE-VALUE-STRING>"
    markup = f"<div>{value}</div>".replace("<", "<reqif-xhtml:").replace(
        "<reqif-xhtml:/", "</reqif-xhtml:"
    )
    return f"<ATTRIBUTE-VALUE-XHTML>{definition}<THE-VALUE>{markup}</THE-VALUE></ATTRIBUTE-VALUE-XHTML>"


def _outline(entries):
    """An entry is a key, or a key with the entries below it. A key with # is part of a table."""
    parts = []
    for entry in entries:
        key, below = (entry, ()) if isinstance(entry, str) else entry
        mark, key = ' IS-TABLE-INTERNAL="true"' * key.startswith("#"), key.lstrip("#")
        parts.append(
            f'<SPEC-HIERARCHY IDENTIFIER="at-{key}" {STAMP}{mark}>'
            f"{_ref('OBJECT', 'SPEC-OBJECT', key)}{_outline(below)}</SPEC-HIERARCHY>"
        )
    return f"<CHILDREN>{''.join(parts)}</CHILDREN>" if parts else ""


def reqif(*things, relations=(), documents=None):
    types, objects = {}, []
    for thing in things:
        known = types.setdefault(thing.type, {})
        number = list(types).index(thing.type)
        values = "".join(
            _value(known.setdefault((name, _sort(value)), f"a{number}-{len(known)}"), value)
            for name, value in thing.values.items()
        )
        objects.append(
            f'<SPEC-OBJECT IDENTIFIER="{thing.key}" {STAMP}><VALUES>{values}</VALUES>'
            f"{_ref('TYPE', 'SPEC-OBJECT-TYPE', f't{number}')}</SPEC-OBJECT>\n"
        )
    names = list(dict.fromkeys(name for _, name, _ in relations))
    declared = [
        f'<SPEC-OBJECT-TYPE IDENTIFIER="t{number}" LONG-NAME="{kind}" {STAMP}><SPEC-ATTRIBUTES>'
        + "".join(
            f'<ATTRIBUTE-DEFINITION-{sort} IDENTIFIER="{key}" LONG-NAME="{name}" {STAMP}>'
            f"{_ref('TYPE', f'DATATYPE-DEFINITION-{sort}', sort)}</ATTRIBUTE-DEFINITION-{sort}>"
            for (name, sort), key in known.items()
        )
        + "</SPEC-ATTRIBUTES></SPEC-OBJECT-TYPE>"
        for number, (kind, known) in enumerate(types.items())
    ] + [
        f'<SPEC-RELATION-TYPE IDENTIFIER="r{n}" LONG-NAME="{name}" {STAMP}/>'
        for n, name in enumerate(names)
    ]
    links = "".join(
        f'<SPEC-RELATION IDENTIFIER="l{n}" {STAMP}>{_ref("SOURCE", "SPEC-OBJECT", source)}'
        f"{_ref('TARGET', 'SPEC-OBJECT', target)}"
        f"{_ref('TYPE', 'SPEC-RELATION-TYPE', f'r{names.index(name)}')}</SPEC-RELATION>"
        for n, (source, name, target) in enumerate(relations)
    )
    outlines = "".join(
        f'<SPECIFICATION IDENTIFIER="s{n}" LONG-NAME="{name}" {STAMP}>'
        f"{_ref('TYPE', 'SPECIFICATION-TYPE', 'module')}{_outline(entries)}</SPECIFICATION>"
        for n, (name, entries) in enumerate(
            (documents or {"Module": [t.key for t in things]}).items()
        )
    )
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<REQ-IF xmlns="http://www.omg.org/spec/ReqIF/20110401/reqif.xsd" xmlns:reqif-xhtml="http://www.w3.org/1999/xhtml">
<CORE-CONTENT><REQ-IF-CONTENT><DATATYPES><DATATYPE-DEFINITION-XHTML IDENTIFIER="XHTML" {STAMP}/>
<DATATYPE-DEFINITION-STRING IDENTIFIER="STRING" MAX-LENGTH="9999" {STAMP}/></DATATYPES>
<SPEC-TYPES>{"".join(declared)}<SPECIFICATION-TYPE IDENTIFIER="module" LONG-NAME="Module" {STAMP}/></SPEC-TYPES>
<SPEC-OBJECTS>
{"".join(objects)}</SPEC-OBJECTS><SPEC-RELATIONS>{links}</SPEC-RELATIONS>
<SPECIFICATIONS>{outlines}</SPECIFICATIONS></REQ-IF-CONTENT></CORE-CONTENT></REQ-IF>"""


def archive(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as packed:
        for name, content in files.items():
            packed.writestr(name, content)
    return buffer.getvalue()
