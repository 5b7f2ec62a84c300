"""XML built as a tree, so that users' text stays text."""

import re
import warnings
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

from pyproj import CRS

#: The oldest QGIS that the files are tested in. Newer ones convert them on opening.
QGIS_VERSION = "3.22.0"

_DOCTYPE = b"<!DOCTYPE qgis PUBLIC 'http://mrcc.com/qgis.dtd' 'SYSTEM'>\n"
# XML 1.0 cannot hold these, even escaped, and one of them would make the whole file unreadable.
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def element(tag: str, /, *children: Element | str, **attributes: object) -> Element:
    node = Element(tag, {key: _clean(value) for key, value in attributes.items()})
    for child in children:
        if isinstance(child, str):
            node.text = _clean(child)
        else:
            node.append(child)
    return node


def options(**values: object) -> Element:
    """The properties of a symbol or a colour ramp."""
    items = (element("Option", name=k, value=v, type="QString") for k, v in values.items())
    return element("Option", *items, type="Map")


def crs_element(tag: str, crs: CRS) -> Element:
    with warnings.catch_warnings(action="ignore"):  # That a PROJ string says less than WKT.
        facts = {"wkt": crs.to_wkt(), "proj4": crs.to_proj4() or ""}
    facts["authid"] = ":".join(crs.to_authority(min_confidence=100) or ())
    facts |= {"description": crs.name, "geographicflag": str(crs.is_geographic).lower()}
    return element(tag, element("spatialrefsys", *(element(k, v) for k, v in facts.items())))


def document(*children: Element, **attributes: object) -> bytes:
    """A style or a project, in UTF-8."""
    root = element("qgis", *children, version=QGIS_VERSION, **attributes)
    ElementTree.indent(root)
    return _DOCTYPE + ElementTree.tostring(root, encoding="utf-8") + b"\n"


def _clean(value: object) -> str:
    return _FORBIDDEN.sub(" ", str(value))
