"""Sorts the shades on the map into the few classes of a legend, and gives each its colour."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import cycle, pairwise

import numpy as np

from rinf_contracts.catalogue.composites import figure
from rinf_query.api.maps.tiles.map_index import MapIndex
from rinf_query.api.maps.tiles.models import LegendClass
from rinf_query.api.maps.tiles.themes import Shade, Theme, TrackKey

# Okabe and Ito's colours, then Paul Tol's, and the plasma scale: colour-blind readers can tell them apart.
_PALETTE = (
    *("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9"),
    *("#332288", "#999933", "#882255", "#44aa99", "#663300"),
)
_SCALE = ((247, 196, 45), (247, 142, 60), (220, 88, 100), (172, 38, 148), (100, 8, 166), (16, 12, 110))
_STATE_COLOURS = {
    "not_applicable": "#8d99a8",
    "not_yet_available": "#b59f7b",
    "missing": "#c3c9d1",
    "no_such_part": "#dde1e6",
}
_OTHER, _OTHER_COLOUR = Shade("Other values"), "#1d2530"
_MAX_STEPS, _MAX_LABEL = 8, 80
_UNCOLOURED = -1


class Colouring:
    """The legend's `classes`, and the index of the class of each of the map's `strokes` and `points`."""

    def __init__(
        self,
        drawing: MapIndex,
        theme: Theme | None,
        shades: Mapping[str, Mapping[str, Shade]],
        track_shades: Mapping[str, Mapping[TrackKey, Shade]] | None = None,
    ) -> None:
        self.of_points = bool(theme and theme.of_points)
        self.classes: list[LegendClass] = []
        self.strokes = np.full(len(drawing.strokes), _UNCOLOURED)
        self.points = np.full(len(drawing.points), _UNCOLOURED)
        self._track_shades = track_shades or {}
        self._indexes: dict[Shade, int] = {}
        if theme is None:
            return
        sections = [stroke.section for stroke in drawing.strokes]
        own = [
            shades[each.dataset][each.identity] for each in (drawing.points if self.of_points else sections)
        ]
        # A shade that only tracks have counts for nothing, so that it takes no colour from the sections.
        of_tracks = sorted(
            {shade for each in self._track_shades.values() for shade in each.values()}, key=str
        )
        occurring = Counter(dict.fromkeys([*own, *of_tracks], 0))
        occurring.update(own)
        class_of = _classify(occurring, theme)
        sizes: Counter[Shade] = Counter()
        for shade, count in occurring.items():
            sizes[class_of[shade]] += count
        colours = _assign_colours(sizes, theme)
        order = {shade: index for index, shade in enumerate(colours)}
        self._indexes = {shade: order[class_of[shade]] for shade in occurring}
        indexes = [self._indexes[shade] for shade in own]
        (self.points if self.of_points else self.strokes)[:] = indexes
        counts, lengths = [0] * len(order), [0.0] * len(order)
        if self.of_points:
            counts = np.bincount(self.points, minlength=len(order)).tolist()
        else:
            for section, index in dict(zip(sections, indexes, strict=True)).items():
                counts[index] += 1
                lengths[index] += section.length_km or 0
        self.classes = [
            LegendClass(
                label=shade.label, state=shade.state, colour=colour, count=count, length_km=round(length, 3)
            )
            for (shade, colour), count, length in zip(colours.items(), counts, lengths, strict=True)
        ]

    def track_properties(self, dataset: str, track: TrackKey) -> dict[str, str]:
        shade = self._track_shades.get(dataset, {}).get(track)
        return {} if shade is None else self.properties(self._indexes[shade])

    def properties(self, index: int) -> dict[str, str]:
        if index == _UNCOLOURED:
            return {}
        own = self.classes[index]
        return {"class": own.label, "state": own.state, "colour": own.colour}


def _classify(counts: Counter[Shade], theme: Theme) -> dict[Shade, Shade]:
    numbers = {shade: shade.rank for shade in counts if not shade.label and shade.rank is not None}
    class_of = {shade: shade for shade in counts} | _bin_numbers(numbers, theme)
    named = [shade for shade, _ in counts.most_common() if shade.rank is None and shade.state == "value"]
    free = [shade for shade in named if shade.label not in theme.colours]
    room = len([colour for colour in _PALETTE if colour not in theme.colours.values()])
    class_of |= {shade: _truncate(shade) for shade in free[:room]}
    return class_of | dict.fromkeys(free[room:], _OTHER)


def _truncate(shade: Shade) -> Shade:
    return Shade(f"{shade.label[:_MAX_LABEL]}…") if len(shade.label) > _MAX_LABEL else shade


def _bin_numbers(numbers: Mapping[Shade, float], theme: Theme) -> dict[Shade, Shade]:
    def label(text: str) -> str:
        return f"{text} {theme.unit}".strip()

    if not theme.breaks and len(numbers) <= _MAX_STEPS:
        return {shade: Shade(label(figure(number)), number) for shade, number in numbers.items()}
    breaks = theme.breaks or _round_quantiles(list(numbers.values()))
    labels = [
        label(f"Under {figure(breaks[0])}"),
        *(label(f"{figure(low)} to under {figure(high)}") for low, high in pairwise(breaks)),
        f"{label(figure(breaks[-1]))} or more",
    ]
    steps = {shade: bisect_right(breaks, number) for shade, number in numbers.items()}
    return {shade: Shade(labels[step], step) for shade, step in steps.items()}


def _round_quantiles(numbers: Sequence[float]) -> list[float]:
    quantiles = np.quantile(numbers, np.arange(1, _MAX_STEPS) / _MAX_STEPS, method="nearest")
    return sorted({float(f"{quantile:.2g}") for quantile in quantiles})


def _assign_colours(counts: Counter[Shade], theme: Theme) -> dict[Shade, str]:
    """Colour the classes in the legend's order: a scale from its top, names by frequency, then kinds of absence."""
    ranked = sorted(
        (shade for shade in counts if shade.rank is not None), key=lambda shade: -(shade.rank or 0)
    )
    colours = {}
    for place, shade in enumerate(ranked):
        share = (shade.rank or 0) / len(theme.breaks) if theme.breaks else 1 - place / max(len(ranked) - 1, 1)
        colours[shade] = theme.colours.get(shade.label) or _on_scale(share)
    spare = cycle(colour for colour in _PALETTE if colour not in theme.colours.values())
    for shade, _ in counts.most_common():
        if shade.rank is None and shade.state == "value" and shade != _OTHER:
            colours[shade] = theme.colours.get(shade.label) or next(spare)
    if _OTHER in counts:
        colours[_OTHER] = _OTHER_COLOUR
    return colours | {
        shade: colour for state, colour in _STATE_COLOURS.items() for shade in counts if shade.state == state
    }


def _on_scale(share: float) -> str:
    stops = np.linspace(0, 1, len(_SCALE))
    return "#" + "".join(
        f"{round(np.interp(share, stops, channel)):02x}" for channel in zip(*_SCALE, strict=True)
    )
