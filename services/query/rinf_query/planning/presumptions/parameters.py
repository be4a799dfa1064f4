"""The parameters for which conformity can be presumed.

A rule reads nothing more after one of these, so a presumption hides no other comparison. That rules out those that
say which system a track has. Also left out are those that depend on the train or its load, which no authorisation
covers, and those that tell the driver to switch something off.
"""

from functools import cache

from rinf_compatibility.facts import parameters_on
from rinf_contracts.catalogue import Parameter
from rinf_contracts.network import Kind

VEHICLE_FIELDS: dict[str, tuple[str, ...]] = {
    "ILL_Gauging": (),
    "ILL_MinRadVertCurve": ("min_crest_radius_m", "min_hollow_radius_m"),
    "IHS_TSIHABD": (),
    "ITP_CantDeficiency": (),
    "ITP_RailInclination": ("rail_inclinations",),
    "ITP_NomGauge": (),
    "ISC_MinWheelDiaFixObtuseCrossings": ("min_wheel_diameter_mm",),
    "ILL_MinRadHorzCurve": ("min_curve_radius_m",),
    "ILR_MaxDeceleration": ("max_deceleration_m_s2",),
    "IPP_TempRange": ("temperature_ranges",),
    "IPP_SevereClimateCon": (),
    "ERS_PowerLimitOnBoard": (),
    "ECS_MaxStandstillCurrent": ("standstill_current_a",),
    "ECS_MinWireHeight": ("min_wire_height_m",),
    "ECS_MaxWireHeight": ("max_wire_height_m",),
    "EPA_TSIHeads": (),
    "EPA_StripMaterial": (),
    "ERS_ContactForce": ("contact_force_n",),
    "ERS_AutoDropRequired": (),
    "ITU_FireCatReq": (),
    "IPL_Height": (),
    "CPE_SystemCompatibility": (),
    "CPE_IntegrityConfirmation": (),
    "CPE_MVersion": (),
    "CPE_SafeConsistLength": (),
    "CRG_RadioCompVoice": (),
    "CRG_RadioCompData": (),
    "CRG_Needof555": (),
}
"""By XML ID, with the vehicle's limits that need not be given either. What it is fitted with must always be."""

IN_SECTIONS = (Kind.SECTION_TRACK,)
IN_POINTS = (Kind.POINT_TRACK, Kind.SIDING, Kind.PLATFORM)


@cache
def presumable() -> dict[str, Parameter]:
    """Return them by number. A section's track and a point's have a number each."""
    found = (parameters_on(kind).get(name) for name in VEHICLE_FIELDS for kind in (*IN_SECTIONS, *IN_POINTS))
    return {parameter.number: parameter for parameter in found if parameter}


@cache
def compared_with(field: str, kinds: tuple[Kind, ...]) -> frozenset[str]:
    """Return the numbers of the parameters that a vehicle's limit is compared with on these kinds of part."""
    names = [name for name, fields in VEHICLE_FIELDS.items() if field in fields]
    return frozenset(
        each.number for kind in kinds for name in names if (each := parameters_on(kind).get(name))
    )
