"""Alerts as an Atom document (RFC 4287). Every text is of type `text`, so a reader shows it as it is."""

import re
from collections.abc import Sequence
from datetime import datetime
from uuid import UUID

from lxml import etree

from rinf_contracts.alerts import Alert

_ATOM = "http://www.w3.org/2005/Atom"
_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def render_atom(id: UUID, title: str, url: str, created_at: datetime, alerts: Sequence[Alert]) -> bytes:
    feed = etree.Element(f"{{{_ATOM}}}feed", nsmap={None: _ATOM})
    _add(feed, "id", id.urn)
    _add(feed, "title", title, type="text")
    _add(feed, "updated", max([created_at, *(alert.created_at for alert in alerts)]).isoformat())
    _add(feed, "link", rel="self", href=url)
    _add(_add(feed, "author"), "name", "Register of Infrastructure")
    for alert in alerts:
        entry = _add(feed, "entry")
        _add(entry, "id", alert.id.urn)
        _add(entry, "title", alert.summary, type="text")
        _add(entry, "updated", alert.created_at.isoformat())
        _add(entry, "category", term=alert.kind.value)
        _add(entry, "content", "\n".join(alert.lines) or alert.summary, type="text")
        if alert.link:
            _add(entry, "link", rel="alternate", href=alert.link)
    return etree.tostring(feed, xml_declaration=True, encoding="utf-8")


def _add(parent: etree._Element, name: str, text: str | None = None, **attributes: str) -> etree._Element:
    element = etree.SubElement(parent, f"{{{_ATOM}}}{name}", attributes)
    element.text = text and _NOT_XML.sub("\ufffd", text)
    return element
