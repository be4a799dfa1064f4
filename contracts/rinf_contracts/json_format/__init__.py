"""The JSON format of full datasets, and its conversion to and from the network model."""

from rinf_contracts.json_format.exporting import part_to_json
from rinf_contracts.json_format.faults import InvalidJson, TooLarge
from rinf_contracts.json_format.importing import part_from_json
from rinf_contracts.json_format.schema import dataset_schema
from rinf_contracts.json_format.statements import parameter_entry
from rinf_contracts.json_format.subsets import Subsets

__all__ = [
    "InvalidJson",
    "Subsets",
    "TooLarge",
    "dataset_schema",
    "parameter_entry",
    "part_from_json",
    "part_to_json",
]
