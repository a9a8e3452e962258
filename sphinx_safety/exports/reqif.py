"""The items and their links as ReqIF, for requirements tools."""

from __future__ import annotations

import hashlib
from typing import Any

from reqif.models.reqif_core_content import ReqIFCoreContent
from reqif.models.reqif_data_type import ReqIFDataTypeDefinitionString
from reqif.models.reqif_namespace_info import ReqIFNamespaceInfo
from reqif.models.reqif_req_if_content import ReqIFReqIFContent
from reqif.models.reqif_reqif_header import ReqIFReqIFHeader
from reqif.models.reqif_spec_hierarchy import ReqIFSpecHierarchy
from reqif.models.reqif_spec_object import ReqIFSpecObject, SpecObjectAttribute
from reqif.models.reqif_spec_object_type import ReqIFSpecObjectType, SpecAttributeDefinition
from reqif.models.reqif_spec_relation import ReqIFSpecRelation
from reqif.models.reqif_spec_relation_type import ReqIFSpecRelationType
from reqif.models.reqif_specification import ReqIFSpecification
from reqif.models.reqif_specification_type import ReqIFSpecificationType
from reqif.models.reqif_types import SpecObjectAttributeType
from reqif.object_lookup import ReqIFObjectLookup
from reqif.reqif_bundle import ReqIFBundle
from reqif.unparser import ReqIFUnparser

from sphinx_safety import __version__
from sphinx_safety.case.assessment import Assessment
from sphinx_safety.case.importing.drafts import exported_options, markup_of
from sphinx_safety.case.importing.from_reqif.attributes import FIELD, FRAME
from sphinx_safety.case.importing.from_reqif.roles import OTHER_NEED
from sphinx_safety.case.model.items import Item
from sphinx_safety.case.model.links import LINK_TYPES
from sphinx_safety.case.model.vocabulary import COLUMN_NAMES
from sphinx_safety.exports.delivery.clock import build_time
from sphinx_safety.exports.markup import fit_for_xml

#: The library writes these into an attribute as they are, where XML reads each as a space.
_STAND_INS = {"\n": "\0", "\t": "\1", "\r": "\2"}
_OUR_NAMES = {*FRAME.values(), *COLUMN_NAMES, *LINK_TYPES}
_STRING = SpecObjectAttributeType.STRING


def _attributes(item: Item, case: Assessment) -> dict[str, str]:
    """A link that can be no relation is an attribute, so that a broken case comes back broken."""
    own = {FRAME["id"]: item.id, FRAME["title"]: item.title}
    if not item.safety:
        return own
    unrelated = {
        link: ", ".join(key for key in targets if not case.graph.accepts(link, key))
        for link, targets in item.links.items()
    }
    return {
        **{
            FIELD * (name in _OUR_NAMES or name.startswith(FIELD)) + name: text
            for name, text in item.extras.items()
        },
        **exported_options(item),
        **{link: text for link, text in unrelated.items() if text},
        **own,
        FRAME["description"]: item.content,
        FRAME["markup"]: markup_of(item),
    }


def as_reqif(case: Assessment) -> bytes:
    stamp = build_time().isoformat()

    def key(*names: str) -> str:
        """The same on every export, so that the other tool updates and does not duplicate."""
        return "_" + hashlib.sha256(repr((case.project.name, names)).encode()).hexdigest()[:32]

    def part(*names: str) -> dict[str, Any]:
        return {"identifier": key(*names), "last_change": stamp}

    links = [
        (i.id, link, to)
        for i in case.items.values()
        for link in i.links
        for to in case.graph.targets(i.id, link)
    ]
    linked = {end for source, _, target in links for end in (source, target)}
    items = {item.id: item for item in case.items.values() if item.safety or item.id in linked}
    kinds: dict[str, dict[str, None]] = {}
    objects = []
    for item in items.values():
        kind = item.kind or OTHER_NEED
        attributes = _attributes(item, case)
        kinds.setdefault(kind, {}).update(dict.fromkeys(attributes))
        texts = (
            (name, fit_for_xml(text).translate(str.maketrans(_STAND_INS)))
            for name, text in attributes.items()
        )
        values = [
            SpecObjectAttribute(_STRING, key("attribute", kind, name), text) for name, text in texts
        ]
        objects.append(
            ReqIFSpecObject(
                **part("item", item.id), attributes=values, spec_object_type=key("type", kind)
            )
        )
    types: list[object] = [
        ReqIFSpecObjectType(
            **part("type", kind),
            long_name=kind,
            attribute_definitions=[
                SpecAttributeDefinition(
                    attribute_type=_STRING,
                    **part("attribute", kind, name),
                    datatype_definition=key("text"),
                    long_name=fit_for_xml(name),
                )
                for name in names
            ],
        )
        for kind, names in kinds.items()
    ]
    types += [ReqIFSpecRelationType(**part("link", name), long_name=name) for name in LINK_TYPES]
    types.append(ReqIFSpecificationType(**part("document type"), long_name="Safety case"))
    relations = [
        ReqIFSpecRelation(
            **part("link", source, link, to),
            relation_type_ref=key("link", link),
            source=key("item", source),
            target=key("item", to),
        )
        for source, link, to in links
    ]
    entries = [
        ReqIFSpecHierarchy(**part("entry", name), spec_object=key("item", name), level=1)
        for name in items
    ]
    title = fit_for_xml(case.project.name)
    document = ReqIFSpecification(
        **part("document"),
        long_name=title,
        specification_type=key("document type"),
        children=entries,
    )
    text_type = ReqIFDataTypeDefinitionString(
        **part("text"), long_name="Text", max_length="1000000"
    )
    content = ReqIFReqIFContent([text_type], types, objects, relations, [document])  # type: ignore[arg-type, unused-ignore]
    tool = f"sphinx-safety {__version__}"
    header = ReqIFReqIFHeader(key("header"), None, stamp, None, tool, "1.0", tool, "Safety case")
    bundle = ReqIFBundle(
        ReqIFNamespaceInfo.create_default(),
        header,
        ReqIFCoreContent(content),
        False,
        ReqIFObjectLookup.empty(),
        [],
    )
    text: str = ReqIFUnparser.unparse(bundle)
    for character, stand_in in _STAND_INS.items():
        text = text.replace(stand_in, f"&#{ord(character)};")
    return text.encode()
