-- The version that the last full file made or left unchanged, and that file. The updates after it stand.
ALTER TABLE datasets ADD filed_version integer NOT NULL DEFAULT 0, ADD filed_by uuid;
UPDATE datasets d SET (filed_version, filed_by) = (v.version, v.submission)
FROM (SELECT DISTINCT ON (dataset) * FROM versions WHERE NOT is_update ORDER BY dataset, version DESC) v
WHERE v.dataset = d.name;

-- The effective periods of a dated update, which may reach beyond the validity of the elements that it changed.
ALTER TABLE versions ADD periods jsonb;

-- The elements in which the last full file left updates standing.
CREATE TABLE kept_elements (
    dataset text COLLATE "C" NOT NULL,
    kind text COLLATE "C" NOT NULL,
    identity text COLLATE "C" NOT NULL,
    -- As that file has it. Null where it has none.
    filed bytea,
    -- JSON: which update changed what.
    traces text NOT NULL,
    PRIMARY KEY (dataset, kind, identity)
);
ALTER TABLE kept_elements ALTER filed SET STORAGE EXTERNAL;

-- The elements that updates have changed since the last full file, or that it kept: the fields of
-- rinf_contracts.updated_elements.UpdatedElement. All their changes stand, but only those of the newest
-- 50,000 versions are traced to their updates, which bounds the memory. The query service reads it too.
CREATE VIEW updated_elements AS
SELECT dataset, kind, identity,
    (array_agg(body ORDER BY version))[1] AS filed,
    (SELECT body FROM elements e WHERE (e.dataset, e.kind, e.identity) = (s.dataset, s.kind, s.identity)) AS current,
    max(traces) AS kept_traces,
    coalesce(json_agg(update ORDER BY version) FILTER (WHERE update IS NOT NULL), '[]')::text AS updates,
    coalesce(array_agg(body ORDER BY version) FILTER (WHERE update IS NOT NULL), '{}') AS superseded
FROM (
    SELECT dataset, kind, identity, 0 AS version, filed AS body, traces, NULL::json AS update FROM kept_elements
    UNION ALL
    SELECT s.dataset, kind, identity, by_version, body, NULL,
        CASE WHEN by_version > d.version - 50000 THEN json_build_array(v.submission, by_version, v.periods) END
    FROM datasets d
    JOIN superseded s ON s.dataset = d.name AND by_version > d.filed_version
    JOIN versions v ON (v.dataset, v.version) = (s.dataset, by_version)
    WHERE by_version > d.version - 50000 OR NOT EXISTS (
        SELECT FROM superseded earlier
        WHERE (earlier.dataset, earlier.kind, earlier.identity) = (s.dataset, s.kind, s.identity)
            AND earlier.by_version > d.filed_version AND earlier.by_version < s.by_version
    )
) s
GROUP BY dataset, kind, identity;

-- For the query service, which keeps its report on the standing updates until one of these moves.
CREATE VIEW merge_states AS
SELECT name AS dataset, version, filed_by AS submission,
    (SELECT count(*) FROM kept_elements WHERE dataset = name)
    + (SELECT count(*) FROM superseded WHERE dataset = name AND by_version > filed_version) AS changes
FROM datasets;
