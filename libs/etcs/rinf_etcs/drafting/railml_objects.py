"""Surveys what a railML file holds beyond the network model: signalling, switch legs, and exact profiles."""

from collections import Counter
from datetime import date
from itertools import count

from rinf_etcs.drafting.notes import Notes, label
from rinf_etcs.drafting.register import PROTECTION_ASSUMED, SIGNAL_KIND_ASSUMED
from rinf_etcs.drafting.survey import Fields, KilometreMark, Slope, SpeedLimit, SpotObject, Survey, SwitchLeg
from rinf_railml.conversion import Conversion
from rinf_railml.network.fittings import signal_functions
from rinf_railml.network.graph import relation_end
from rinf_railml.node import Node
from rinf_topology.network import Stretch

_SIGNAL_KINDS = {
    **{kind: kind for kind in ("entry", "exit", "block", "distant", "shunting")},
    "intermediate": "route",
    "group": "exit",
    "junction": "protecting",
    "barrage": "protecting",
    "repeater": "distant",
}
_DETECTORS = {"axleCounter": "axle_counter", "insulatedRailJoint": "insulated_joint"}


class RailmlSurveyor:
    def __init__(self, conversion: Conversion, survey: Survey, notes: Notes, on: date) -> None:
        self._conversion, self._survey, self._notes, self._on = conversion, survey, notes, on
        self._document, self._locator = conversion.document, conversion.locator

    def survey(self) -> None:
        self._survey.spots = [
            each for each in self._survey.spots if each.listing not in ("signals", "level_crossings")
        ]
        self._read_signals()
        self._read_lineside()
        self._read_balise_groups()
        self._read_switch_legs()
        self._read_profiles()

    def _all(self, *tags: str) -> list[Node]:
        return [node for node in self._document.all(*tags) if self._document.period(node).covers(self._on)]

    def _add(
        self,
        listing: str,
        node: Node,
        fields: Fields,
        assumption: str | None = None,
        *,
        is_directed: bool = False,
    ) -> None:
        name, spots = node.name() or node.designator() or node.id, self._locator.spots(node)
        if not spots or (is_directed and spots[0].forward is None):
            lack = "no position or no direction" if is_directed else "no position"
            self._notes.add(
                "not_taken", f"<{node.tag}> is not taken. It has {lack}.", f"{node.id}, line {node.line}"
            )
            node.settle()
            return
        for element, offset, forward in spots if listing == "level_crossings" else spots[:1]:
            direction = forward if is_directed else None
            self._survey.spots.append(
                SpotObject(listing, name, element, offset, fields, direction, assumption)
            )

    def _read_signals(self) -> None:
        exits = {self._route_exit(route) for route in self._document.all("route")}
        for node, function in signal_functions(self._locator).items():
            if not self._document.period(node).covers(self._on):
                continue
            name, kind = label(node.name() or node.id), _SIGNAL_KINDS.get(function or "")
            marker = node.first("isEtcsSignal")
            is_signal = bool(kind or node.first("isTrainMovementSignal") or not marker)
            if marker:
                assumption = "An ETCS board is a stop marker. Correct its `kind`."
                # Names must be unique, and the signal on the same post has this one.
                board: Fields = {"kind": "stop", "name": label(f"{name} board") if is_signal else name}
                self._add("marker_boards", node, board, assumption, is_directed=True)
                marker.visit()
            if is_signal:
                fields: Fields = {"kind": kind or "block", "name": name}
                self._add("signals", node, fields, None if kind else SIGNAL_KIND_ASSUMED, is_directed=True)
            is_main = is_signal and kind not in ("distant", "shunting")
            if node.id in exits and not is_main:
                self._add("ends_of_authority", node, {}, is_directed=True)
        for route in self._document.all("route"):
            self._document.skip(
                route, "A layout derives its routes from signals and switches, so only its end counts."
            )

    def _route_exit(self, route: Node) -> str | None:
        end = route.first("routeExit")
        id = end.ref("refersTo") if end else None
        signal = self._document.lookup(id, "signalIL")
        return signal.ref("refersTo") if signal else id

    def _read_lineside(self) -> None:
        for node in self._all("bufferStop"):
            self._add(
                "buffer_stops",
                node,
                {"kind": "dynamic" if node.get("type") == "brakingBufferStop" else "fixed"},
            )
        for node in self._all("derailerIS"):
            self._add("derailers", node, {})
        for node in self._all("trainDetectionElement"):
            if kind := _DETECTORS.get(node.get("type") or ""):
                self._add("detection_points", node, {"kind": kind})
            else:
                message = "<trainDetectionElement> is not taken. It is no axle counter or insulated joint."
                self._notes.add("not_taken", message, f"{node.id}, line {node.line}")
        for node in self._all("levelCrossingIS"):
            protection = node.first("protection")
            devices = (
                [protection.get(name) for name in ("barriers", "lights", "acoustic")] if protection else []
            )
            is_protected = protection.boolean("hasActiveProtection") if protection else None
            if is_protected is None and any(devices):
                is_protected = any(device not in (None, "none") for device in devices)
            fields: Fields = {"name": label(node.name() or node.id), "protected": is_protected}
            assumption = (
                PROTECTION_ASSUMED
                if is_protected is None
                else "A level crossing has no width. Add `width_m`."
            )
            if self._locator.spots(node):
                self._add("level_crossings", node, fields, assumption)
                continue
            for (element, start, end), _, _ in (span for span in self._locator.spans(node) if span.is_exact):
                sized = {**fields, "width_m": round(abs(end - start), 3)}
                self._survey.spots.append(
                    SpotObject("level_crossings", node.id, element, (start + end) / 2, sized)
                )

    def _read_balise_groups(self) -> None:
        """In railML 3.1, a group is a `balise` that others belong to."""
        members: dict[str | None, list[Node]] = {}
        for node in self._all("balise"):
            members.setdefault(node.ref("belongsToBaliseGroup") or node.ref("belongsToParent"), []).append(
                node
            )
        groups = [*self._all("baliseGroup"), *members.get(None, ())]
        identities = {node: _identity(node) for node in groups}
        taken = {nid_bg for _, nid_bg in identities.values()}
        free = (number for number in count(1) if number not in taken)
        countries = Counter(nid_c for nid_c, _ in identities.values() if nid_c is not None).most_common(1)
        self._survey.line["nid_c"] = usual = countries[0][0] if countries else None
        for node, (nid_c, nid_bg) in identities.items():
            own = members.get(node.id, [])
            size = int(node.number("numberOfBalisesInGroup") or len(own) or 1)
            fields: Fields = {
                "nid_bg": next(free) if nid_bg is None else nid_bg,
                "balises": min(max(size, 1), 8),
            }
            fields["nid_c"] = None if nid_c == usual else nid_c
            assumption = (
                "A balise group has no NID_BG, so it is numbered. Correct `nid_bg`."
                if nid_bg is None
                else None
            )
            node.get("isBaliseGroup")
            spots = [spot for each in (node, *own) for spot in self._locator.spots(each)[:1]]
            if not spots:
                self._add("balise_groups", node, fields)
                continue
            element, offset, forward = spots[0]
            name = node.name() or node.designator() or node.id
            self._survey.spots.append(
                SpotObject("balise_groups", name, element, offset, fields, forward, assumption)
            )

    def _read_switch_legs(self) -> None:
        for node in self._all("switchIS"):
            straight = node.get("continueCourse") or {"left": "right", "right": "left"}.get(
                node.peek("branchCourse") or ""
            )
            node.get("branchCourse")
            for branch in node.find("leftBranch", "rightBranch", "straightBranch", "turningBranch"):
                relation = self._document.lookup(branch.get("netRelationRef"), "netRelation")
                ends = (
                    frozenset(filter(None, (relation_end(relation, side) for side in "AB")))
                    if relation
                    else None
                )
                speeds = [
                    int(kmh)
                    for name in ("branchingSpeed", "joiningSpeed")
                    if 1 <= (kmh := branch.number(name) or 0) <= 600
                ]
                if ends:
                    is_straight = branch.tag in ("straightBranch", f"{straight}Branch")
                    self._survey.legs.append(SwitchLeg(ends, is_straight, min(speeds, default=None)))

    def _read_profiles(self) -> None:
        statements, survey = self._conversion.statements, self._survey
        whole = [Stretch(id, 0, element.length_m) for id, element in self._locator.elements.items()]
        for claim in statements.speeds.on(whole):
            if claim.period.covers(self._on) and claim.value.is_decreasing:
                message = (
                    "<speedSection> is not taken. It is only for trains that must run slower than others."
                )
                self._notes.add("not_taken", message, f"{claim.node.id}, line {claim.node.line}")
            elif claim.period.covers(self._on):
                survey.speeds.append(SpeedLimit(claim.span.stretch, claim.span.forward, claim.value.kmh))
                if claim.value.profiles:
                    message = (
                        "The speed of a speed profile holds for all trains, unless a lower one overlaps it."
                    )
                    self._notes.add("assumed", message, f"{claim.node.id}, line {claim.node.line}")
        survey.slopes = [
            Slope(claim.span.stretch, claim.value)
            for claim in statements.gradients.on(whole)
            if claim.value is not None and claim.span.is_exact and claim.period.covers(self._on)
        ]
        for id, element in self._locator.elements.items():
            for system, marks in list(element.marks.items())[:1]:
                survey.marks[id] = [
                    KilometreMark(round(at * element.length_m, 3), system, m / 1000) for at, m in marks
                ]
        for node in self._all("track"):
            kinds = {"mainTrack": survey.main_tracks, "sidingTrack": survey.sidings}
            kinds.get(node.get("type") or "", []).extend(span.stretch for span in self._locator.spans(node))


def _identity(group: Node) -> tuple[int | None, int | None]:
    data = group.first("isEurobaliseGroup") or group
    nid_c, nid_bg = (
        None if (number := data.number(name)) is None else int(number) for name in ("countryID", "groupID")
    )
    return nid_c, nid_bg
