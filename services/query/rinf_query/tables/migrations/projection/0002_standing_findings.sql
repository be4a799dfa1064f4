-- The findings that hold for the newest version of each dataset: a row for each element and rule.
CREATE TABLE standing_findings (
    dataset text COLLATE "C" NOT NULL,
    -- As in elements. '[]' stands for the dataset as a whole.
    identity text COLLATE "C" NOT NULL,
    -- The same without padding, for look-ups.
    unpadded text COLLATE "C" NOT NULL,
    rule text COLLATE "C" NOT NULL,
    severity text NOT NULL,
    occurrences integer NOT NULL,
    -- The groups, cut down to this element and compressed.
    groups bytea NOT NULL
);
CREATE INDEX standing_findings_by_element ON standing_findings (dataset, unpadded);
