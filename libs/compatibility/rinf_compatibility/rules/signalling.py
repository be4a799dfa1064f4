"""Train protection and radio. For each, the European system and a class B one are alternatives."""

from collections.abc import Callable

from rinf_compatibility.results import Outcome
from rinf_compatibility.rows import LIMITS
from rinf_compatibility.rules.case import (
    COMPATIBLE,
    Case,
    Rule,
    Ruling,
    all_of,
    incompatible,
    not_applicable,
    restricted,
    unknown,
    where_required,
)

_LEVELS = frozenset({"1", "2", "3"})
_CLASS_B = "CPO_LegacyTrainProtection"


def _or_else(rule: Rule, alternative: Rule, name: str) -> Rule:
    """A rule that does not count against a vehicle which can use the alternative."""

    def either(case: Case) -> Ruling:
        ruling = case.ruled_by(rule)
        if ruling.outcome.severity <= Outcome.COMPATIBLE.severity:
            return ruling
        other = case.ruled_by(alternative)
        if other.outcome is Outcome.COMPATIBLE:
            return not_applicable(f"The train uses {name} here.")
        if other.outcome is Outcome.UNKNOWN and ruling.outcome is Outcome.INCOMPATIBLE:
            return unknown(f"{ruling.reason} It may be able to use {name}: {other.reason}")
        return ruling

    return either


def _only_with(absent: Callable[[Case], Ruling | None], rule: Rule) -> Rule:
    return lambda case: absent(case) or rule(case)


def _authorised(case: Case, name: str, field: str, no_checks: str) -> Ruling:
    if no_checks in case.stated(name):
        return COMPATIBLE
    return case.in_common(
        case.own(field), incompatible("The authorisation has none of the track's types."), name
    )


def _no_etcs_on_track(case: Case) -> Ruling | None:
    return (
        None if _LEVELS.intersection(case.stated("CPE_Level")) else not_applicable("The track has no ETCS.")
    )


def _no_etcs(case: Case) -> Ruling | None:
    if case.vehicle.etcs_levels is not None and not _LEVELS.intersection(case.vehicle.etcs_levels):
        return not_applicable("The vehicle has no ETCS.")
    return _no_etcs_on_track(case)


def _no_etcs_radio(case: Case) -> Ruling | None:
    if "1" in case.track.values("CPE_Level"):
        return not_applicable("Level 1 needs no data radio.")
    return _no_etcs(case)


def _level(case: Case) -> Ruling:
    # On-board equipment of one level also runs on the levels below it.
    highest = max(_LEVELS.intersection(case.own("etcs_levels")), default="")
    if highest >= min(_LEVELS.intersection(case.stated("CPE_Level"))):
        return COMPATIBLE
    return incompatible("The vehicle lacks the track's ETCS level.")


def _system_compatibility(case: Case) -> Ruling:
    return _authorised(case, "CPE_SystemCompatibility", "etcs_compatibilities", "ESC-EU-0")


def _version(case: Case) -> Ruling:
    case.stated("CPE_MVersion")
    conflict = incompatible("The vehicle does not run under the track's system version.")
    return case.in_common(case.own("etcs_versions"), conflict, "CPE_MVersion")


def _consist_length(case: Case) -> Ruling:
    levels = [label.removeprefix("Y+") for label in case.stated("CPE_SafeConsistLength")]
    required = max((int(level) for level in levels if level.isdecimal()), default=0)
    if not required or case.own("safe_consist_length_sil") >= required:
        return COMPATIBLE
    return incompatible("The consist length is not given at the required safety level.")


def _class_b(case: Case, name: str, field: str) -> Ruling:
    if not set(case.stated(name)) - {"none", "no", False}:
        return not_applicable("The track has no class B system.")
    return case.in_common(case.own(field), incompatible("The vehicle has none of the track's systems."), name)


def _class_b_protection(case: Case) -> Ruling:
    if not case.track.values(_CLASS_B) and case.track.values("CPO_Installed") == [False]:
        return not_applicable("The track has no class B system.")
    ruling = _class_b(case, _CLASS_B, "class_b_protection")
    several = ruling is COMPATIBLE and any(case.track.values("CPO_MultipleRequired"))
    if several and not set(case.stated(_CLASS_B)) <= set(case.own("class_b_protection")):
        return unknown("Several systems are needed at once. Ask the infrastructure manager which.")
    return ruling


def _class_b_radio(case: Case) -> Ruling:
    return _class_b(case, "CRS_Installed", "class_b_radio")


def _no_gsmr_on_track(case: Case) -> Ruling | None:
    return not_applicable("The track has no GSM-R.") if set(case.stated("CRG_Version")) == {"none"} else None


def _no_gsmr(case: Case) -> Ruling | None:
    return (
        not_applicable("The vehicle has no GSM-R.") if case.vehicle.gsmr is False else _no_gsmr_on_track(case)
    )


def _voice(case: Case) -> Ruling:
    if not (case.vehicle.gsmr is None and case.vehicle.radio_voice_compatibilities) and not case.own("gsmr"):
        return incompatible("The vehicle has no GSM-R.")
    ruling = case.ruled_by(
        lambda _: _authorised(case, "CRG_RadioCompVoice", "radio_voice_compatibilities", "RSC-EU-0")
    )
    return COMPATIBLE if ruling.outcome is Outcome.NOT_APPLICABLE else ruling


def _data(case: Case) -> Ruling:
    return _authorised(case, "CRG_RadioCompData", "radio_data_compatibilities", "RSC-EU-0")


def _roaming(field: str) -> Rule:
    def rule(case: Case) -> Ruling:
        country = case.track.country or ""
        home = f"GSM-R {LIMITS.radio_networks.get(country, country)} ("
        cards = case.own(field)
        if not cards:
            return restricted("Fit a SIM card.")
        abroad = {network for network in cards if not network.startswith(home)}
        if abroad and not case.track.does_not_apply("CRG_RoamingAgreement"):
            abroad -= set(case.stated("CRG_RoamingAgreement"))
        return (
            restricted(f"Fit a SIM card that has roaming: {', '.join(sorted(abroad))} has none.")
            if abroad
            else COMPATIBLE
        )

    return rule


_compatibility = _only_with(_no_etcs_on_track, all_of(_level, _system_compatibility))
_integrity = _only_with(
    _no_etcs,
    where_required(
        "CPE_IntegrityConfirmation",
        "train_integrity",
        incompatible("The train cannot confirm its integrity."),
    ),
)
_versions = _only_with(_no_etcs, _version)
_safe_length = _only_with(_no_etcs, _consist_length)
_gsmr = _only_with(_no_gsmr_on_track, _voice)
_group_555 = where_required(
    "CRG_Needof555", "group_555", restricted("Agree a procedure in place of group 555 with the manager.")
)


def _unless_class_b(rule: Rule) -> Rule:
    return _or_else(rule, _class_b_protection, "class B protection")


def _unless_class_b_radio(rule: Rule) -> Rule:
    return _or_else(rule, _class_b_radio, "class B radio")


etcs_compatibility = _unless_class_b(_compatibility)
train_integrity = _unless_class_b(_integrity)
etcs_version = _unless_class_b(_versions)
safe_consist_length = _unless_class_b(_safe_length)
radio_data = _unless_class_b(_only_with(_no_etcs_radio, _data))
sim_data = _unless_class_b(_only_with(_no_etcs_radio, _roaming("data_sim_networks")))
class_b_protection = _or_else(
    _class_b_protection, all_of(_compatibility, _integrity, _versions, _safe_length), "ETCS"
)
radio_voice = _unless_class_b_radio(_gsmr)
sim_voice = _unless_class_b_radio(_only_with(_no_gsmr, _roaming("voice_sim_networks")))
group_555 = _unless_class_b_radio(_only_with(_no_gsmr, _group_555))
class_b_radio = _or_else(_class_b_radio, _gsmr, "GSM-R")
