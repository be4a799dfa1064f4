-- A version closes an element's current rows. Without this it would also read those of every earlier version.
CREATE INDEX findables_current ON findables (dataset, identity) WHERE until_version IS NULL;
