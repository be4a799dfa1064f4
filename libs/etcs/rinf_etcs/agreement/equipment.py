"""Compares the signals and tunnels of a track."""

from collections.abc import Collection, Iterator

from rinf_contracts.etcs import SignalKind
from rinf_contracts.etcs.checks import Aspect
from rinf_contracts.network import LAYOUTS, Part
from rinf_contracts.updates import EVERY
from rinf_contracts.values import read_number
from rinf_etcs.agreement.references import normalise_id
from rinf_etcs.agreement.track_pairs import Edit, Mismatch, RegisterValue, TrackPair

_SIGNAL_TYPES = {
    SignalKind.ENTRY: "home-signal",
    SignalKind.EXIT: "exit-signal",
    SignalKind.ROUTE: "intermediate-signal",
    SignalKind.BLOCK: "block-signal",
    SignalKind.PROTECTING: "protection-signal",
}
"""The prefix of each kind's codes. The code list also has finer types, such as `exit-signal-for-group`."""
_TOLERANCE_M = 1


def compare_signals(pair: TrackPair) -> Iterator[Mismatch]:
    """Compare the main signals. The register has no types for the others, so it need not hold them."""
    existing = _register_parts(pair, "signal")
    ordered = sorted(pair.on_track(pair.layout.signals), key=lambda signal: signal.is_main)
    planned = {normalise_id(signal.name or signal.id): signal for signal in ordered}
    for key, signal in planned.items():
        if (code := _SIGNAL_TYPES.get(signal.kind)) is None:
            continue
        name, words = signal.name or signal.id, code.replace("-", " ")
        if key not in existing:
            content = {"name": name, "parameters": {"SIG_Type": code}}
            edits = [{"op": "add", "signal": name, "content": content}]
            yield _mismatch(pair, "signal", name, words, "no such signal", edits)
            continue
        stated, (name,) = RegisterValue.of(existing[key], "SIG_Type"), existing[key].identity()
        if not any((entry.given or "").startswith(code) for entry in stated.entries):
            yield _mismatch(pair, "signal", name, words, stated, stated.set_edits(code, signal=name))
    yield from _only_in_register(pair, "signal", existing, planned)


def compare_tunnels(pair: TrackPair) -> Iterator[Mismatch]:
    existing = _register_parts(pair, "tunnel")
    names = [tunnel.tunnel_id or tunnel.id for tunnel in pair.on_track(pair.layout.tunnels)]
    planned = {normalise_id(name): name for name in names}
    for key, name in planned.items():
        length = _length_m(pair, key)
        words = f"a tunnel of {length} m"
        if key not in existing:
            content = {"id": name, "parameters": {"ITU_Length": length}, **_manager(pair)}
            edits = [{"op": "add", "tunnel": name, "content": content}]
            yield _mismatch(pair, "tunnel", name, words, "no such tunnel", edits)
            continue
        stated, (name,) = RegisterValue.of(existing[key], "ITU_Length"), existing[key].identity()
        if not any(abs((read_number(each.given) or -2) - length) <= _TOLERANCE_M for each in stated.entries):
            yield _mismatch(pair, "tunnel", name, words, stated, stated.set_edits(str(length), tunnel=name))
    yield from _only_in_register(pair, "tunnel", existing, planned)


def _length_m(pair: TrackPair, key: str) -> int:
    """Return a tunnel's whole length, which the register states even where the tunnel runs on into a station."""
    ids = {track.id for track in pair.layout.tracks if track.number == pair.tracks[0].number}
    ids |= {track.id for track in pair.tracks}
    pieces = [t for t in pair.layout.tunnels if t.track in ids and normalise_id(t.tunnel_id or t.id) == key]
    return round(sum(piece.length_m for piece in pieces))


def _manager(pair: TrackPair) -> dict[str, str]:
    code = pair.element.value("SOLIMCode") or pair.part.value("OPTrackIMCode")
    return {"manager": code} if code else {}


def _register_parts(pair: TrackPair, noun: str) -> dict[str, Part]:
    parts = (part for part in pair.part.parts if LAYOUTS[part.kind].noun == noun)
    return {normalise_id(part.identity()[0]): part for part in parts}


def _only_in_register(
    pair: TrackPair, aspect: Aspect, existing: dict[str, Part], planned: Collection[str]
) -> Iterator[Mismatch]:
    for key, part in existing.items():
        if key not in planned:
            (name,) = part.identity()
            yield _mismatch(
                pair, aspect, name, f"no such {aspect}", "one", [{"op": "withdraw", aspect: name}]
            )


def _mismatch(
    pair: TrackPair,
    aspect: Aspect,
    name: str,
    in_layout: str,
    in_register: RegisterValue | str,
    edits: list[Edit],
) -> Mismatch:
    inner = f"{aspect} {name.strip()}"
    if name.strip() in ("", EVERY):
        advice = "No update can name it: rename it."
        return pair.mismatch(aspect, in_layout, in_register, inner=inner, advice=advice)
    return pair.mismatch(aspect, in_layout, in_register, edits, inner=inner)
