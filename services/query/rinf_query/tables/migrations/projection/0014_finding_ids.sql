-- For each finding of a row: its identity, its group, and its harm from 0 (breaking) to 3 (harmless).
-- They are NULL in older rows until the projection starts, since a migration cannot read compressed groups.
ALTER TABLE standing_findings ADD ids bigint[], ADD causes bigint[], ADD harms smallint[];
CREATE INDEX standing_findings_without_ids ON standing_findings (dataset) WHERE ids IS NULL;

-- The findings that came and went with a version, or while it was the newest. No row means none.
CREATE TABLE finding_changes (
    dataset text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    harm smallint NOT NULL,
    new integer NOT NULL,
    mended integer NOT NULL,
    PRIMARY KEY (dataset, version, harm)
);

-- The last version of each dataset that was stored before findings were compared.
CREATE TABLE uncompared_versions (dataset text PRIMARY KEY, version integer NOT NULL);
INSERT INTO uncompared_versions SELECT name, version FROM datasets;
