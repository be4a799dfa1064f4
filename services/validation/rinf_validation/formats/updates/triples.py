"""What the readers of triples share: the limits, and Turtle that comes in pieces."""

import re
from collections.abc import Iterator

from pyoxigraph import RdfFormat, parse

from rinf_contracts import limits
from rinf_validation.formats.rdf_syntax import term_too_long
from rinf_validation.formats.source import OverLimitError, UnreadableError
from rinf_validation.formats.updates.errors import too_many_changes
from rinf_validation.formats.updates.source import TripleEdit

_MAX_EXPANDED_BYTES = 2 * limits.UPDATE_BYTES
_MAX_DECLARATIONS = 1000
_MAX_REPEATED_BYTES = 8 * limits.UPDATE_BYTES


class TripleCounter:
    """Stops a short file from growing large: a comma repeats a subject, and a prefix stands for any IRI."""

    def __init__(self) -> None:
        self._triples = self._size = 0

    def count(self, edit: TripleEdit) -> TripleEdit:
        self._triples += 1
        self._size += len(edit.triple)
        if self._triples > limits.UPDATE_CHANGES:
            raise too_many_changes(edit.line)
        if self._size > _MAX_EXPANDED_BYTES:
            raise OverLimitError(
                f"Written out in full, the triples are larger than the limit of "
                f"{limits.in_words(_MAX_EXPANDED_BYTES)}. Split the update, or shorten its IRIs.",
                line=edit.line,
            )
        return edit


class TurtleParser:
    """Parses the blocks or rows of one file, each under the declarations that came before it."""

    def __init__(self) -> None:
        self._declarations: dict[str, str] = {}
        self._declared = self._repeated = 0

    def declare(self, prefix: str, declaration: str, line: int) -> None:
        """Add a declaration. `prefix` includes its colon, and is empty for the base."""
        self._declared += len(declaration) - len(self._declarations.get(prefix, ""))
        self._declarations[prefix] = declaration
        if len(self._declarations) > _MAX_DECLARATIONS:
            raise OverLimitError(
                f"The file has more than the limit of {_MAX_DECLARATIONS:,} prefixes. Keep those in use.",
                line=line,
            )

    def parse(self, turtle: str, adds: bool, line: int) -> Iterator[TripleEdit]:
        """Yield the edits of a text that starts on this line of the file."""
        self._repeated += self._declared
        if self._repeated > _MAX_REPEATED_BYTES:
            raise OverLimitError(
                "The prefixes, counted once for each block or row, come to more than the limit of "
                f"{limits.in_words(_MAX_REPEATED_BYTES)}. Keep those in use.",
                line=line,
            )
        used = [declaration for prefix, declaration in self._declarations.items() if prefix in turtle]
        try:
            for quad in parse(" ".join([*used, turtle]), RdfFormat.TURTLE):
                yield TripleEdit(str(quad.triple), adds, line)
        except SyntaxError as error:
            cause = re.sub(r"^Parser error (?:at|between) [^:]*: ", "", error.msg)
            raise UnreadableError(
                f"A triple cannot be read: {cause[:300]}. Correct it.", line=line + (error.lineno or 1) - 1
            ) from error
        except MemoryError as error:
            raise term_too_long() from error
