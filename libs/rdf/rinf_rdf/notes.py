"""Notes: a JSON triple of our own, which a part gets where ERA's triples would not give the submitted text back."""

import msgspec
from msgspec import Struct

from rinf_contracts import limits
from rinf_contracts.network import Attributes, Entry
from rinf_rdf.terms import NOT_TEXT, literal, own, text_of

NOTE = own("asSubmitted")
ALSO_VALUE = own("alsoValue")
"""Names a statement of its subject that a note lists as unplaced, and that is part of a value too."""
RULES_NOTE = own("rulesAsSubmitted")
"""The predicate for the note of a point's rules, whose triples have the point as their subject."""


class Note(Struct, frozen=True, omit_defaults=True, forbid_unknown_fields=True):
    entries: tuple[Entry, ...] = ()
    triples: tuple[Entry, ...] = ()
    """The part's unplaced triples, which the file also holds as triples."""
    valid_from: str | None = None
    valid_until: str | None = None
    attributes: Attributes = ()
    text: str | None = None
    namespace: str | None = None
    subsets: tuple[str, ...] = ()
    restated: tuple[tuple[Entry | None, Entry | None], ...] = ()
    """Entries that vocabulary 3.1 cannot state, each with what stands in for it. Either may be absent."""
    within: str | None = None
    """For a part that several parents share: the element and the parent of the copy that has this note."""


NO_NOTE = Note()
_DECODER = msgspec.json.Decoder(Note)


def note_term(note: Note) -> str:
    return literal(msgspec.json.encode(note).decode())


def read_note(term: str) -> Note | None:
    """Parse a note. Return None if it is damaged, or holds what no other format could have brought in."""
    text = text_of(term) or ""
    try:
        note = _DECODER.decode(text)
    except (msgspec.DecodeError, RecursionError):
        return None
    if "\\" in text and _has_control_characters(msgspec.to_builtins(note)):
        return None
    entries = (*note.entries, *note.triples, *(entry for pair in note.restated for entry in pair if entry))
    return note if _are_xml_names(note.attributes) and all(_is_valid(entry, 0) for entry in entries) else None


def _has_control_characters(decoded: object) -> bool:
    pending = [decoded]
    while pending:
        item = pending.pop()
        if isinstance(item, list | tuple | dict):
            pending += item.values() if isinstance(item, dict) else item
        elif isinstance(item, str) and NOT_TEXT.search(item):
            return True
    return False


def _is_valid(entry: Entry, depth: int) -> bool:
    if entry.tag is None and not entry.attributes and not entry.children:
        return True
    return (
        depth < limits.NESTING_DEPTH
        and (entry.tag is None or _is_xml_name(entry.tag))
        and _are_xml_names(entry.attributes)
        and all(_is_valid(child, depth + 1) for child in entry.children)
    )


def _are_xml_names(attributes: Attributes) -> bool:
    return all(_is_xml_name(name.rpartition("}")[2] if name[:1] == "{" else name) for name, _ in attributes)


def _is_xml_name(name: str) -> bool:
    """Return whether the name is safe in XML, since the export writes tags and attribute names unescaped."""
    return name[:1].isidentifier() and name.replace("-", "_").replace(".", "_").isidentifier()
