"""The settings that only the SPARQL service has."""

from pathlib import Path

from pydantic import Field

from rinf_chassis.admission import AdmissionSettings


class SparqlSettings(AdmissionSettings):
    sparql_dir: Path | None = Field(
        default=None,
        description="The folder of this instance's store. Without one, each start fills a temporary folder.",
    )
    sparql_seconds: float = Field(
        default=30, gt=0, le=3600, description="A query is stopped after this long."
    )
    sparql_memory_mib: int = Field(
        default=1024, ge=128, description="A query is stopped when its process takes more memory."
    )
    sparql_total_memory_mib: int = Field(
        default=2048,
        ge=128,
        description="When all queries together take more memory, the largest is stopped. A lone query never is.",
    )
    sparql_result_mib: int = Field(
        default=256, ge=1, description="A query is stopped when its result is larger."
    )
    sparql_queries_at_once: int = Field(
        default=8, ge=1, description="Further queries wait for their turn. One client gets half, rounded up."
    )
    sparql_gives_way: bool = Field(
        default=True,
        description="Whether the store is filled only with processor time that nothing else wants.",
    )
