"""Path parameters that several services take."""

from typing import Annotated

from fastapi import Path

from rinf_contracts.events import DATASET_NAME
from rinf_contracts.restrictions import RESTRICTION_ID

RestrictionId = Annotated[str, Path(pattern=RESTRICTION_ID, description="The restriction's id.")]

DatasetName = Annotated[str, Path(pattern=DATASET_NAME, description="The dataset's name.")]
