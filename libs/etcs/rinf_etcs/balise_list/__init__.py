"""Imports the balise list of clause 4.1.9 from a workbook or CSV file."""

from rinf_etcs.balise_list.merge import MergeResult, merge_balise_list

__all__ = ["MergeResult", "merge_balise_list"]
