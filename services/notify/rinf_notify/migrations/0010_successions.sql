-- Which elements succeed which, for each version that splits, joins or renames any. Kept for ever.
CREATE TABLE successions (
    dataset text COLLATE "C" NOT NULL,
    version integer NOT NULL,
    steps jsonb NOT NULL,
    PRIMARY KEY (dataset, version)
);
