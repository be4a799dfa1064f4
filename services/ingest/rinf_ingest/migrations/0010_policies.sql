-- A dataset without a row has the default policy.
CREATE TABLE dataset_policies (
    dataset text PRIMARY KEY,
    policy jsonb NOT NULL
);
