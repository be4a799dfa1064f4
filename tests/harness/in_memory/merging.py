"""A dataset in memory that takes full files and updates in turn, and remembers what validation's tables do."""

import io
import json
from datetime import UTC, datetime
from uuid import uuid4

import msgspec

from rinf_contracts.events import Submission, SubmissionReceived
from rinf_contracts.findings import FindingGroup
from rinf_contracts.network import ElementKey
from rinf_contracts.parcels import unpack
from rinf_contracts.records import ElementChange, compress, read_all_records
from rinf_contracts.standing_updates.values import KeptElement, MergedValue
from rinf_contracts.updated_elements import UpdatedElement
from rinf_validation import jobs
from rinf_validation.datasets.decision import BaseVersion, LaterUpdate, PublishedState
from rinf_validation.datasets.outcome import Revision, pack
from rinf_validation.datasets.updated_elements import kept_row
from rinf_validation.formats.updates.reader import read_update
from rinf_validation.updates.standing.effective_periods import effective_periods
from tests.harness.in_memory.updates import Network, errors


class Decided:
    def __init__(self, outcome):
        self.outcome, self.status = outcome, outcome.decision.status
        self.records = list(read_all_records(unpack(outcome.parcel, outcome.chunks)))
        self.values = [each for each in self.records if isinstance(each, MergedValue)]
        self.groups = [each for each in self.records if isinstance(each, FindingGroup)]
        self.findings = {each.rule: each for each in self.groups}

    @property
    def told(self):
        """The outcome of each value, whether it is a conflict, the update's value and the file's."""
        return [(v.outcome, bool(v.conflict), v.value.update_value, v.value.file_value) for v in self.values]


class MergingNetwork(Network):
    def __init__(self, file):
        super().__init__(file)
        self.versions, self.updated, self.ids = [{}, dict(self.elements)], {}, []
        self.steps = []

    def send(self, file, **terms):
        draft = super().send(file, **terms)
        return self._note(draft, effective_periods(read_update(io.BytesIO(file))))

    def revert(self, draft):
        return self._note(super().revert(draft), [])

    def _note(self, draft, periods):
        assert errors(draft) == {}
        self.ids.append(uuid4())
        step = (self.ids[-1], len(self.versions), periods)
        self.versions.append(dict(self.elements))
        for key, before, after in draft.revisions:
            self.steps.append(LaterUpdate(*step, Revision(key, before, after)))
            old = self.updated.get(key, UpdatedElement(before, before))
            steps = msgspec.json.encode([*json.loads(old.updates), step]).decode()
            self.updated[key] = old._replace(
                current=after, updates=steps, superseded=[*old.superseded, before]
            )
        return draft

    def submit(self, file, *, policy="overwrite", base_version=None, keep_since=None, **options):
        submission = Submission(
            id=uuid4(),
            dataset=self.name,
            options={"allow_withdrawals": True, **options},
            policy={"standing_updates": policy},
            submitter={"user": uuid4(), "organisation": uuid4()},
            received_at=datetime.now(UTC),
        )
        parcel, chunks = pack([file])
        base = None
        if base_version is not None:
            then, now = self.versions[base_version], self.elements
            base = BaseVersion(
                base_version, {k: then.get(k) for k in then | now if then.get(k) != now.get(k)}
            )
        later = [each for each in self.steps[::-1] if keep_since is not None and each.version > keep_since]
        published = PublishedState(
            dict(self.elements), updated=self.updated, base=base, keep_since=keep_since, later_updates=later
        )
        received = SubmissionReceived(submission=submission, parcel=parcel)
        decided = Decided(jobs.decide_dataset(received, chunks, published))
        if decided.status in ("published", "unchanged"):
            self._store(decided)
        return decided

    def _store(self, decided):
        self.counts, self.updated = decided.outcome.counts, {}
        for record in decided.records:
            if isinstance(record, ElementChange):
                self.elements[record.key] = compress(bytes(record.after))
                if record.change == "withdrawn":
                    del self.elements[record.key]
            elif isinstance(record, KeptElement):
                key, (*_, filed, traces) = ElementKey(record.kind, record.identity), kept_row(record)
                self.updated[key] = UpdatedElement(filed, self.elements.get(key), traces)
        if decided.status == "published":
            self.versions.append(dict(self.elements))
