"""Refuses updates and SERVICE before anything runs."""

import re
from itertools import count

from pyoxigraph import Store

from rinf_sparql.queries.messages import READ_ONLY, Refused
from rinf_sparql.queries.tokens import tokens_of
from rinf_sparql.triples.names import PREFIXES

_UPDATES = {"INSERT", "DELETE", "LOAD", "CLEAR", "CREATE", "DROP", "COPY", "MOVE", "ADD", "WITH"}
_QUERIES = {"SELECT", "CONSTRUCT", "DESCRIBE", "ASK"}
_ESCAPED_LETTER = re.compile(r"\\(?:u|U0000)00(4[1-9a-fA-F]|5[0-9aA]|6[1-9a-fA-F]|7[0-9aA])")
_SERVICE = re.compile(r"(servic)e", re.IGNORECASE)
_SERVICE_CLAUSE = re.compile(r"service((\s|#[^\r\n]*+)*+silent)?", re.IGNORECASE)


def refuse_update(query: str) -> None:
    """For the sake of the message: the store is read-only, and only queries are parsed."""
    if next((token.key for token in tokens_of(query) if token.key in _UPDATES | _QUERIES), None) in _UPDATES:
        raise Refused(400, "read-only", READ_ONLY)


def refuse_service(query: str, base: str) -> None:
    """Oxigraph's own parser decides, since no second reading of the grammar would agree with it everywhere.

    Misspell the word throughout. In names, strings and comments that does no harm, but a keyword breaks.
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
    raise Refused(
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
