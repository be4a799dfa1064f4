"""Predicts what ERA's SHACL shapes 3.1.7 find in an export, by rules of our own. A benchmark holds them to that."""

from rinf_rdf.to_3_1.readiness.checks import Checker, Problem

__all__ = ["Checker", "Problem"]
