"""Which points and sections succeed which, after a split, a join or a renaming."""

from rinf_contracts.successions._lineage import Lineage, Piece
from rinf_contracts.successions._model import Succession
from rinf_contracts.successions._wording import ElementName, SuccessionView

__all__ = ["ElementName", "Lineage", "Piece", "Succession", "SuccessionView"]
