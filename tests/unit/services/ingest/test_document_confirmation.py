"""The archive's confirmation of a document, which may be late or lost."""

import asyncio

from rinf_chassis.db.notifications import Watch
from rinf_ingest.documents.intake import StoredVersion, stored_versions


async def test_a_lost_confirmation_gives_no_versions():
    assert await stored_versions(Watch(), seconds=0.01) == []


async def test_the_wait_goes_on_after_a_wake_up_with_no_message():
    confirmation = Watch()
    confirmation.wake()  # As when the listener reconnects.
    waiting = asyncio.create_task(stored_versions(confirmation))
    await asyncio.sleep(0)
    confirmation.message = '[["en", 2, true]]'
    confirmation.wake()

    assert await waiting == [StoredVersion(language="en", version=2, is_new=True)]
