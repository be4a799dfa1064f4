"""Rebuilding a schema from the log while the services run. docs/operators/backups.md explains how."""

from rinf_chassis.kafka.rebuild.rebuilder import Rebuilder
from rinf_chassis.kafka.rebuild.swap import RebuildRefusedError

__all__ = ["RebuildRefusedError", "Rebuilder"]
