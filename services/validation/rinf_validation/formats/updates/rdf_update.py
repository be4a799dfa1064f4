"""Reads a partial update made of triples: SPARQL Update, RDF Patch, or files of triples to add and to remove."""

import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import IO

from rinf_validation.formats.containers import HEAD_SIZE, OfficeDocumentError, unpack_members
from rinf_validation.formats.rdf_syntax import detect_syntax, limit_triple_terms, parse_triples
from rinf_validation.formats.source import UnreadableError
from rinf_validation.formats.text import decode_blocks, preview
from rinf_validation.formats.updates.rdf_patch import is_patch, read_patch
from rinf_validation.formats.updates.source import ParsedUpdate, TripleEdit
from rinf_validation.formats.updates.sparql_update import is_sparql, read_sparql_update
from rinf_validation.formats.updates.triples import TripleCounter
from rinf_validation.formats.updates.unpacking import is_update, join_blocks

_SUFFIXES = (".ttl", ".nt", ".nq", ".trig", ".rdf", ".jsonld", ".ru", ".rdfp")
_BLANK = re.compile(r"(?:\s|#[^\r\n]*)*+")
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_ADDING = re.compile(r"add(?:s|ed|itions?)?|insert(?:s|ed|ions?)?|toadd|toinsert")
_REMOVING = re.compile(r"(?:to)?(?:remov(?:e[sd]?|als?)|del(?:et(?:e[sd]?|ions?))?)")


def is_rdf(start: str) -> bool:
    return is_sparql(start) or is_patch(start) or detect_syntax(start) is not None


def read_rdf_update(content: bytes) -> ParsedUpdate:
    return _build_update(_parse_edits(content, adds=True))


def read_rdf_archive(file: IO[bytes]) -> ParsedUpdate | None:
    """Read a zip of RDF files, whose names say whether they add or remove. Return None for anything else."""
    files: list[tuple[str, bytes]] = []
    with suppress(OfficeDocumentError):
        for name, blocks in unpack_members(file, is_piece=_is_piece, is_whole=is_update, min_members=1):
            files.append((name, join_blocks(blocks, offset=sum(len(content) for _, content in files))))
    rdf = {name: content for name, content in files if is_rdf(preview(content[:HEAD_SIZE]))}
    if not rdf:
        return None
    for name, content in files:  # Skipping a damaged half would apply the other half alone.
        is_meant = _adds(name) is not None or name.lower().endswith(_SUFFIXES)
        if name not in rdf and is_meant and not _BLANK.fullmatch(preview(content)):
            raise UnreadableError(
                f"{name!r} does not start as RDF does. Mend it, or take it out of the archive."
            )
    return _build_update(_parse_files(list(rdf.items())))


def _is_piece(head: bytes) -> bool:
    return is_rdf(preview(head)) or not is_update(head)


def _parse_files(files: list[tuple[str, bytes]]) -> Iterator[TripleEdit]:
    """Yield the edits of all files, removals first as in SPARQL."""
    adding = {name: _adds(name) for name, _ in files}
    unclear = [name for name, content in files if adding[name] is None and _is_plain_rdf(content)]
    if len(unclear) > 1 or (unclear and True in adding.values()):
        raise UnreadableError(
            f"The name {unclear[0]!r} does not say whether its triples are to be added or removed. "
            "Call the files add.ttl and remove.ttl, or put them in folders called add and remove."
        )
    for name, content in sorted(files, key=lambda file: (adding[file[0]] is not False, file[0])):
        try:
            yield from _parse_edits(content, adds=adding[name] is not False)
        except UnreadableError as error:
            raise type(error)(f"In {name!r}: {error}", line=error.line) from error


def _adds(path: str) -> bool | None:
    """Return whether a file adds or removes triples, by its name or else its folder's; None if neither says."""
    for name in reversed(re.split(r"[/\\]", path)):
        words = [word.lower() for word in _WORD.findall(name)]
        adds, removes = (any(map(verb.fullmatch, words)) for verb in (_ADDING, _REMOVING))
        if adds != removes:
            return adds
    return None


def _is_plain_rdf(content: bytes) -> bool:
    start = preview(content[:HEAD_SIZE])
    return not (is_sparql(start) or is_patch(start))


def _parse_edits(content: bytes, *, adds: bool) -> Iterable[TripleEdit]:
    start = preview(content[:HEAD_SIZE])
    if is_sparql(start):
        return read_sparql_update(_decode(content))
    if is_patch(start) or (syntax := detect_syntax(start)) is None:
        return read_patch(_decode(content))
    return (TripleEdit(str(triple), adds) for triple in parse_triples(syntax, decode_blocks([content])))


def _decode(content: bytes) -> str:
    return "".join(limit_triple_terms(decode_blocks([content])))


def _build_update(edits: Iterable[TripleEdit]) -> ParsedUpdate:
    triples = list(map(TripleCounter().count, edits))
    if not triples:
        raise UnreadableError("The update holds no triple. Give those to add and those to remove.")
    return ParsedUpdate(triples=triples)
