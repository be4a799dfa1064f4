"""Runs validation's own logic on a dataset in memory, for tests that need no server."""

import io
import json

from rinf_contracts.catalogue import load_catalogue
from rinf_contracts.events import SubmissionOptions
from rinf_contracts.network import ElementKey, Kind
from rinf_contracts.updates import UpdateTerms
from rinf_contracts.values import read_date, validity
from rinf_validation.datasets.decision import PublishedState, draft_dataset
from rinf_validation.datasets.working_copy import load_parts
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.formats.updates.source import ParsedUpdate
from rinf_validation.updates.decision import UpdateContext, draft_update
from rinf_validation.updates.structure.editor import StructureContext


class Network:
    name = "XT"

    def __init__(self, file):
        self.elements, self.successions = {}, []
        self._keep(draft_dataset(io.BytesIO(file), PublishedState(), SubmissionOptions()))

    def update(self, *changes, **terms):
        return self.send(json.dumps({"changes": changes, **terms}).encode())

    def send(self, file, **terms):
        update = read_update(io.BytesIO(file))
        update.terms = UpdateTerms(**terms) if terms else update.terms
        surroundings = UpdateContext(
            self.counts, dict(self.elements), dataset=self.name, structure=StructureContext(self.successions)
        )
        return self._keep(draft_update(update, surroundings))

    def revert(self, draft):
        surroundings = UpdateContext(
            self.counts,
            dict(self.elements),
            to_revert=draft.revisions,
            reverted_successions=draft.successions,
        )
        return self._keep(draft_update(ParsedUpdate(revert=True), surroundings))

    def parts(self, *identity):
        kind = Kind.SECTION if len(identity) == 3 else Kind.OPERATIONAL_POINT
        return load_parts(self.elements.get(ElementKey(kind, identity)))

    def entries(self, identity, parameter, *, inside=(), on="2026-06-01"):
        """Of the element, or of the part that the IDs in `inside` lead to."""
        parts = [part for part in self.parts(*identity) if validity(part).covers(read_date(on))]
        for id in inside:
            parts = [
                p
                for holder in parts
                for p in holder.parts
                if p.identity() == (id,) and validity(p).covers(read_date(on))
            ]
        catalogue = load_catalogue()
        return [
            e
            for part in parts
            for e in catalogue.index(part).get(catalogue.find(parameter, part.kind)[0].number, [])
        ]

    def _keep(self, draft):
        if not draft.findings.counts().errors:
            self.counts = draft.counts
            self.successions = [*self.successions, *draft.successions]
            self.elements |= {key: after for key, _, after in draft.revisions}
            self.elements = {key: body for key, body in self.elements.items() if body}
        return draft


def errors(draft):
    return {group.rule: group.message for group in draft.findings.groups() if group.severity == "error"}
