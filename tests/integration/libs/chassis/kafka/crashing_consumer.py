"""A consumer process that SIGKILLs itself at one event, just before or just after its commit."""

import asyncio
import os
import signal
import sys

from rinf_chassis.kafka import Delivery
from rinf_chassis.settings import Settings
from tests.integration.libs.chassis.rig import running_rig


async def main(fatal_event: str, moment: str) -> None:
    async def handle(delivery: Delivery) -> None:
        event = delivery.event
        async with delivery.transaction() as connection:
            await connection.execute(
                "INSERT INTO effects (key, event_id) VALUES ($1, $2)", event.subject, event.id
            )
            if (event.id, moment) == (fatal_event, "before"):
                os.kill(os.getpid(), signal.SIGKILL)
        if event.id == fatal_event:
            os.kill(os.getpid(), signal.SIGKILL)

    async with running_rig(Settings()) as rig, rig.consumer(handle):
        await asyncio.sleep(60)


if __name__ == "__main__":
    asyncio.run(main(*sys.argv[1:]))
