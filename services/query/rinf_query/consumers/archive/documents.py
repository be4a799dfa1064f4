"""Stores each document's content once, and its versions by reference and language."""

from rinf_chassis.db.notifications import DOCUMENT_STORED
from rinf_chassis.kafka import Delivery
from rinf_contracts.documents import document_key, document_name
from rinf_contracts.events import DocumentReceived, DocumentWithdrawal

_ADD_CONTENT = """
    WITH new AS (INSERT INTO document_contents VALUES ($1, $2, $3, $4) ON CONFLICT DO NOTHING RETURNING sha256)
    INSERT INTO document_chunks
    SELECT sha256, position, content FROM new, unnest($5::bytea[]) WITH ORDINALITY AS c (content, position)
"""

# The notification answers the upload that waits in ingest. All languages together take half of its 8,000 bytes.
_ADD_VERSIONS = """
    WITH placed AS (
        SELECT wanted.language, sha256 IS DISTINCT FROM $5 AS is_new,
            coalesce(version, 0) + (sha256 IS DISTINCT FROM $5)::integer AS version
        FROM (SELECT DISTINCT unnest($3::text[])) AS wanted (language) LEFT JOIN LATERAL (
            SELECT version, CASE WHEN withdrawn_at IS NULL THEN sha256 END AS sha256 FROM document_versions v
            WHERE (v.dataset, v.key, v.language) = ($1, $2, wanted.language) ORDER BY version DESC LIMIT 1
        ) newest ON true
    ), added AS (
        INSERT INTO document_versions SELECT $1, $2, language, version, $4, $5, $6 FROM placed WHERE is_new
    )
    SELECT pg_notify($7, $8 || E'\\n' || json_agg(json_build_array(language, version, is_new) ORDER BY language))
    FROM placed
"""

# A version that was withdrawn before is confirmed too, so that a repeated request gets the same answer.
_WITHDRAW = """
    WITH newest AS (
        SELECT DISTINCT ON (language) language, version, withdrawn_at IS NULL AS is_new FROM document_versions
        WHERE (dataset, key) = ($1, $2) AND (cardinality($3::text[]) = 0 OR language = ANY($3))
        ORDER BY language, version DESC
    ), marked AS (
        UPDATE document_versions v SET withdrawn_at = $4 FROM newest
        WHERE (dataset, key, v.language, v.version) = ($1, $2, newest.language, newest.version) AND is_new
    )
    SELECT pg_notify(
        $5, $6 || E'\\n' || coalesce(json_agg(json_build_array(language, version, is_new) ORDER BY language), '[]')
    ) FROM newest
"""


async def withdraw_document(delivery: Delivery, withdrawal: DocumentWithdrawal) -> None:
    chosen = withdrawal.dataset, document_key(withdrawal.reference), withdrawal.languages
    async with delivery.transaction() as connection:
        await connection.execute(
            _WITHDRAW, *chosen, withdrawal.received_at, DOCUMENT_STORED, str(withdrawal.id)
        )


async def store_document(delivery: Delivery, received: DocumentReceived) -> None:
    document, parcel, chunks = received.document, received.parcel, await delivery.chunks()
    name = document_name(document.reference)
    async with delivery.transaction() as connection:
        await connection.execute(
            _ADD_CONTENT, parcel.sha256, name, parcel.size, parcel.model_dump_json(), chunks
        )
        await connection.execute(
            _ADD_VERSIONS,
            document.dataset,
            document_key(document.reference),
            document.languages,
            name,
            parcel.sha256,
            document.received_at,
            DOCUMENT_STORED,
            str(document.id),
        )
