"""Imports the balise list of clause 4.1.9 from a workbook or CSV file."""

from rinf_etcs.balise_list.merge import Merged, merge_balise_list

__all__ = ["Merged", "merge_balise_list"]
