"""Compares the signals and tunnels of a track."""

from collections.abc import Collection, Iterator

from rinf_contracts.etcs import SignalKind
from rinf_contracts.etcs.checks import Aspect
from rinf_contracts.network import LAYOUTS, Part
from rinf_contracts.updates import EVERY
from rinf_contracts.values import read_number
from rinf_etcs.agreement.references import plain
from rinf_etcs.agreement.track_pairs import Edit, Found, Pair, Stated

_SIGNAL_TYPES = {
    SignalKind.ENTRY: "home-signal",
    SignalKind.EXIT: "exit-signal",
    SignalKind.ROUTE: "intermediate-signal",
    SignalKind.BLOCK: "block-signal",
    SignalKind.PROTECTING: "protection-signal",
}
"""The code list's finer types, such as `exit-signal-for-group`, begin with these."""
_TOLERANCE_M = 1


def signals(pair: Pair) -> Iterator[Found]:
    """The register's types are those of main signals, so it need not hold the others."""
    held = _held(pair, "signal")
    ordered = sorted(pair.on_it(pair.layout.signals), key=lambda signal: signal.is_main)
    drawn = {plain(signal.name or signal.id): signal for signal in ordered}
    for key, signal in drawn.items():
        if (code := _SIGNAL_TYPES.get(signal.kind)) is None:
            continue
        name, words = signal.name or signal.id, code.replace("-", " ")
        if key not in held:
            content = {"name": name, "parameters": {"SIG_Type": code}}
            edits = [{"op": "add", "signal": name, "content": content}]
            yield _differs(pair, "signal", name, words, "no such signal", edits)
            continue
        stated, (name,) = Stated.of(held[key], "SIG_Type"), held[key].identity()
        if not any((entry.given or "").startswith(code) for entry in stated.entries):
            yield _differs(pair, "signal", name, words, stated, stated.replaced_by(code, signal=name))
    yield from _spare(pair, "signal", held, drawn)


def tunnels(pair: Pair) -> Iterator[Found]:
    held = _held(pair, "tunnel")
    names = [tunnel.tunnel_id or tunnel.id for tunnel in pair.on_it(pair.layout.tunnels)]
    drawn = {plain(name): name for name in names}
    for key, name in drawn.items():
        length = _length_m(pair, key)
        words = f"a tunnel of {length} m"
        if key not in held:
            content = {"id": name, "parameters": {"ITU_Length": length}, **_manager(pair)}
            edits = [{"op": "add", "tunnel": name, "content": content}]
            yield _differs(pair, "tunnel", name, words, "no such tunnel", edits)
            continue
        stated, (name,) = Stated.of(held[key], "ITU_Length"), held[key].identity()
        if not any(
            abs((read_number(entry.given) or -2) - length) <= _TOLERANCE_M for entry in stated.entries
        ):
            yield _differs(pair, "tunnel", name, words, stated, stated.replaced_by(str(length), tunnel=name))
    yield from _spare(pair, "tunnel", held, drawn)


def _length_m(pair: Pair, key: str) -> int:
    """The register states the whole length wherever a tunnel lies, even if it runs on into a station."""
    ids = {track.id for track in pair.layout.tracks if track.number == pair.tracks[0].number}
    ids |= {track.id for track in pair.tracks}
    pieces = [t for t in pair.layout.tunnels if t.track in ids and plain(t.tunnel_id or t.id) == key]
    return round(sum(piece.length_m for piece in pieces))


def _manager(pair: Pair) -> dict[str, str]:
    code = pair.element.value("SOLIMCode") or pair.part.value("OPTrackIMCode")
    return {"manager": code} if code else {}


def _held(pair: Pair, noun: str) -> dict[str, Part]:
    return {plain(part.identity()[0]): part for part in pair.part.parts if LAYOUTS[part.kind].noun == noun}


def _spare(pair: Pair, aspect: Aspect, held: dict[str, Part], drawn: Collection[str]) -> Iterator[Found]:
    for key, part in held.items():
        if key not in drawn:
            (name,) = part.identity()
            yield _differs(pair, aspect, name, f"no such {aspect}", "one", [{"op": "withdraw", aspect: name}])


def _differs(
    pair: Pair, aspect: Aspect, name: str, in_layout: str, in_register: Stated | str, edits: list[Edit]
) -> Found:
    inner = f"{aspect} {name.strip()}"
    if name.strip() in ("", EVERY):
        return pair.differs(
            aspect, in_layout, in_register, inner=inner, advice="No update can name it: rename it."
        )
    return pair.differs(aspect, in_layout, in_register, edits, inner=inner)
