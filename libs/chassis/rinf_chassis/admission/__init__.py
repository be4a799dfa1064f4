"""Admission control: heavy work runs in a few slots, which clients share fairly, and ends when its client leaves."""

from rinf_chassis.admission.control import Admission, Slot, Workload, admit
from rinf_chassis.admission.progress import PROGRESS_RESPONSES, Progress, run_with_progress
from rinf_chassis.admission.settings import AdmissionSettings
from rinf_chassis.admission.threads import checkpoint, run_in_thread, run_to_end

__all__ = [
    "PROGRESS_RESPONSES",
    "Admission",
    "AdmissionSettings",
    "Progress",
    "Slot",
    "Workload",
    "admit",
    "checkpoint",
    "run_in_thread",
    "run_to_end",
    "run_with_progress",
]
