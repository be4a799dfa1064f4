"""Runs the rules about documents on a whole dataset."""

from collections.abc import Iterable, Iterator

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind, Part
from rinf_contracts.parcels import Parcel
from rinf_contracts.records import StandingFindings, encode_record
from rinf_validation.datasets.outcome import pack
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.source import LocatedElement
from rinf_validation.rules.context import PartContext
from rinf_validation.rules.documents import MISSING, TOO_FEW_LANGUAGES, DocumentLanguages, check_documents
from rinf_validation.rules.findings import Findings
from rinf_validation.updates.repeats import drop_repeats

DOCUMENT_RULES = [MISSING.id, TOO_FEW_LANGUAGES.id]


def recheck_documents(bodies: Iterable[bytes], documents: DocumentLanguages) -> tuple[Parcel, list[bytes]]:
    """Return the findings about the documents of these points and sections, as a parcel."""
    catalogue, findings = load_catalogue(), Findings()

    def check_each() -> Iterator[Part]:
        """Yield the descriptions that a dated change may have split."""
        for body in bodies:
            for element in (descriptions := load_parts(body)):
                for context in PartContext(catalogue, LocatedElement(element), element).walk():
                    if context.part.kind is not Kind.SUBSET:
                        check_documents(context, findings, documents)
                if len(descriptions) > 1 or any(each.valid_until for each in element.walk()):
                    yield element

    dated = list(check_each())
    drop_repeats(findings.groups(), dated)
    return pack([encode_record(StandingFindings([], findings.groups()))])
