"""Carries the values that an assessment rests on to the elements that succeed those which were judged."""

from collections.abc import Mapping

from rinf_query.planning.assessments.bases import Basis, Identity
from rinf_query.planning.assessments.values import ElementValues

Values = Mapping[Identity, ElementValues]


def carried(judged: Values, basis: Basis) -> dict[Identity, ElementValues]:
    """Return the judged values under the names that their elements have now.

    A section that was joined with one that was not judged gets none, so that the assessment lapses.
    """
    index, values = basis.index, dict(judged)
    lineage = index.lineage
    whole, partly = lineage.covered_by(judged)
    present = dict(basis.values(whole | partly | judged.keys() & set(lineage)))
    for identity in (whole - judged.keys()) & present.keys():
        sources = [judged[each] for each in sorted(lineage.relatives(identity)) if each in judged]
        values[identity] = next((each for each in sources if each != present[identity]), sources[0])
    replaced, _ = lineage.covered_by(present.keys() & values.keys())
    for identity in judged.keys() - index.descriptions.keys():
        # A point is only joined away if its sections say all that it did.
        names = (identity, *lineage.relatives(identity))
        is_joined = any(basis.covers(place.identity) for name in names for place in lineage.places_of(name))
        if identity in replaced or (is_joined and present.keys().isdisjoint(names)):
            del values[identity]
    inner = index.inner_points(basis.row, [*lineage])
    bare = {point: found for point, found in basis.values(inner - judged.keys()) if _is_bare(found)}
    return values | bare


def _is_bare(values: ElementValues) -> bool:
    return values.keys() == {""} and not any(reading.stated for reading in values[""])
