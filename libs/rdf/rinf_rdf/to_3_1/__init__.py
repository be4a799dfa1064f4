"""Writes the network model in ERA's vocabulary 3.1, in the form that its shapes 3.1.7 ask for."""

from rinf_rdf.to_3_1.dataset import DatasetWriter, writing_order

__all__ = ["DatasetWriter", "writing_order"]
