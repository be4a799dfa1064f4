"""`rinf`, but a consumer commits its position first and its effect afterwards. The suite must notice."""

from contextlib import asynccontextmanager

from rinf_chassis.kafka import Delivery
from rinf_cli.main import app

_sound_transaction = Delivery.transaction


@asynccontextmanager
async def _split_transaction(delivery):
    async with _sound_transaction(delivery):
        pass
    async with delivery._positions.database.pool.acquire() as connection, connection.transaction():
        yield connection


if __name__ == "__main__":
    Delivery.transaction = Delivery.writes = _split_transaction
    app(prog_name="rinf")
