"""The JSON Schema of a full dataset."""

from functools import cache

import msgspec

from rinf_contracts.json_format.model import Dataset


@cache
def dataset_schema() -> str:
    schema = {"$schema": "https://json-schema.org/draft/2020-12/schema", **msgspec.json.schema(Dataset)}
    return msgspec.json.format(msgspec.json.encode(schema)).decode() + "\n"
