-- Both are null for a vehicle that was last saved before they were recorded.
ALTER TABLE vehicles
    -- Where each value came from, by its path. A person stands in it by id alone.
    ADD sources jsonb,
    -- Its values as they were last imported, by path, so that the same file is recognised after edits.
    ADD imported jsonb;
