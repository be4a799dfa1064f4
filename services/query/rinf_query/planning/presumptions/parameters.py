"""The parameters for which conformity can be presumed.

A rule reads nothing more after one of these, so a presumption hides no other comparison. That rules out those that
say which system a track has. Also left out are those that depend on the train or its load, which no authorisation
covers, and those that tell the driver to switch something off.
"""

from functools import cache

from rinf_compatibility.facts import parameters_on
from rinf_contracts.catalogue import Parameter
from rinf_contracts.network import Kind

_XML_IDS = (
    "ILL_Gauging",
    "ILL_MinRadVertCurve",
    "IHS_TSIHABD",
    "ITP_CantDeficiency",
    "ITP_RailInclination",
    "ITP_NomGauge",
    "ISC_MinWheelDiaFixObtuseCrossings",
    "ILL_MinRadHorzCurve",
    "ILR_MaxDeceleration",
    "IPP_TempRange",
    "IPP_SevereClimateCon",
    "ERS_PowerLimitOnBoard",
    "ECS_MaxStandstillCurrent",
    "ECS_MinWireHeight",
    "ECS_MaxWireHeight",
    "EPA_TSIHeads",
    "EPA_StripMaterial",
    "ERS_ContactForce",
    "ERS_AutoDropRequired",
    "ITU_FireCatReq",
    "IPL_Height",
    "CPE_SystemCompatibility",
    "CPE_IntegrityConfirmation",
    "CPE_MVersion",
    "CPE_SafeConsistLength",
    "CRG_RadioCompVoice",
    "CRG_RadioCompData",
    "CRG_Needof555",
)
_KINDS = (Kind.SECTION_TRACK, Kind.POINT_TRACK, Kind.SIDING, Kind.PLATFORM)


@cache
def presumable() -> dict[str, Parameter]:
    """Return them by number. A section's track and a point's have a number each."""
    found = (parameters_on(kind).get(name) for name in _XML_IDS for kind in _KINDS)
    return {parameter.number: parameter for parameter in found if parameter}
