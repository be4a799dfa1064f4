"""Rejects updates, SERVICE and bad names of graphs before a query runs."""

import re
from itertools import count

from pyoxigraph import NamedNode, Store

from rinf_sparql.messages import READ_ONLY, QueryRejectedError
from rinf_sparql.rewriting.tokens import tokenise
from rinf_sparql.triples.names import PREFIXES

_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}
_QUERIES = {"SELECT", "CONSTRUCT", "DESCRIBE", "ASK"}
_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00(4[1-9a-fA-F]|5[0-9aA]|6[1-9a-fA-F]|7[0-9aA])")
_SERVICE = re.compile(r"(servic)e", re.IGNORECASE)
_SERVICE_CLAUSE = re.compile(r"service((\s|#[^\r\n]*+)*+silent)?", re.IGNORECASE)


def reject_update(query: str) -> None:
    """Reject an update with a clear message. It could not run anyway: the store is read-only and parses queries."""
    if next((token.key for token in tokenise(query) if token.key in _UPDATES | _QUERIES), None) in _UPDATES:
        raise QueryRejectedError(400, "read-only", READ_ONLY)


def reject_bad_graph_names(names: list[str]) -> None:
    try:
        for name in names:
            NamedNode(name)
    except ValueError as error:
        detail = f"default-graph-uri and named-graph-uri take absolute IRIs: {error}."
        raise QueryRejectedError(400, "invalid-request", detail) from error


def reject_service(query: str, base: str) -> None:
    """Reject a SERVICE clause. Oxigraph's parser decides, since no second parser would agree with it everywhere.

    The word is misspelt throughout and the query parsed: in names, strings and comments that does no harm, but a
    keyword breaks.
    """
    plain = _ESCAPED_LETTER.sub(lambda escape: chr(int(escape[1], 16)), query)
    if not _SERVICE.search(plain):
        return
    taken = set(re.findall(r"servic(?=(.))", plain.lower()))
    letter = next(chr(code) for code in count(ord("f")) if chr(code).islower() and chr(code) not in taken)
    misspelt = _SERVICE.sub(lambda word: word[1] + (letter.upper() if word[0][-1] == "E" else letter), plain)
    if (error := _syntax_error(misspelt, base)) is None:
        return
    if _syntax_error(_SERVICE_CLAUSE.sub("graph", plain), base):
        raise error
    raise QueryRejectedError(
        400,
        "service-refused",
        "The register calls no other endpoint. Remove the SERVICE clause from the query.",
    )


def _syntax_error(query: str, base: str) -> SyntaxError | None:
    try:
        Store().query(query, base_iri=base, prefixes=PREFIXES)
    except SyntaxError as error:
        return error
    return None
