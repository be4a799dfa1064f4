"""Reads the findings that were renewed without a new version."""

import asyncio

from rinf_chassis.kafka import Delivery
from rinf_contracts.events import FindingsRechecked
from rinf_contracts.parcels import unpack
from rinf_contracts.records import StandingFindings, read_records
from rinf_query.tables.submissions.standing_findings import StandingRow, standing_rows


async def rechecked_rows(delivery: Delivery, rechecked: FindingsRechecked) -> list[StandingRow]:
    records = read_records(unpack(rechecked.parcel, await delivery.chunks()))
    groups = (group for each in records if isinstance(each, StandingFindings) for group in each.groups)
    return await asyncio.to_thread(standing_rows, rechecked.dataset, groups)
