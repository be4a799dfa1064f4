"""The classes and properties of vocabulary 3.1, by those of 3.0."""

from functools import cache

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.network import Kind
from rinf_rdf.classes import CLASSES, GROUPS
from rinf_rdf.from_3_1.renamed_properties import older_names
from rinf_rdf.properties import properties_of
from rinf_rdf.terms import era

HAS_PART, IS_PART_OF, BELONGS_TO = map(era, ("hasPart", "isPartOf", "belongsTo"))
MANAGER, ROLE, ROLE_OF = map(era, ("infrastructureManager", "role", "roleOf"))
NATIONAL_LINE, VALIDITY = era("nationalLine"), era("validity")

NEWER_CLASSES = {
    era("Track"): (era("RunningTrack"), era("Track")),
    era("Siding"): (era("Siding"), era("Track")),
    CLASSES[Kind.SUBSET].term: (era("CommonCharacteristicsSubset"),),
    GROUPS["etcs"].term: (era("ETCS"),),
    **{
        era(f"Net{name}Reference"): (era(f"Net{name}Reference"), era("NetBasicReference"))
        for name in ("Point", "Linear", "Area")
    },
}
"""A superclass is stated where a shape asks for it, so that an export passes without the ontology too."""
GROUP_LINKS = {name: group.link for name, group in GROUPS.items()} | {"etcs": era("etcs")}

_UNCATALOGUED = {
    era("imCode"): MANAGER,
    era("lineNationalId"): NATIONAL_LINE,
    era("lineReference"): era("netReference"),
    era("tafTAPCode"): era("primaryLocation"),
    era("TSIMagneticFields"): era("tsiMagneticFields"),
    era("TSITractionHarmonics"): era("tsiTractionHarmonics"),
    era("IdPhoneErtmsRadioBlockCenter"): HAS_PART,
}
_DEPRECATED = (era("energySupplySystemTSICompliant"), era("etcsSystemFunctionalitiesNextFiveYears"))
"""What 3.1 has dropped besides the retired parameters."""


@cache
def newer_name(kind: Kind, predicate: str) -> str | None:
    """Return the property that 3.1 has in place of one of 3.0, or None if it has none."""
    if predicate in _DEPRECATED or predicate in _retired(kind):
        return None
    renamed = (newer for newer, older in older_names(kind).items() if older == predicate)
    newer = _UNCATALOGUED.get(predicate) or next(renamed, predicate)
    # The catalogue also names properties of other nodes, for parameters that have none of their own.
    return newer if predicate.startswith("<http") else predicate


@cache
def _retired(kind: Kind) -> frozenset[str]:
    known, parameters = properties_of(kind).by_name, load_catalogue().parameters
    predicates = [(known[each.number].predicate, each.retired) for each in parameters if each.number in known]
    return frozenset(name for name, retired in predicates if retired).difference(
        name for name, retired in predicates if not retired
    )
