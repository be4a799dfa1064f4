-- The place of each revision among all of its dataset, from 1, in the order of the log. The feed's cursor holds it.
ALTER TABLE speed_restrictions ADD position integer;
UPDATE speed_restrictions r SET position = numbered.position FROM (
    SELECT request, row_number() OVER (PARTITION BY dataset ORDER BY known_from, id, revision) AS position
    FROM speed_restrictions
) numbered WHERE r.request = numbered.request;
ALTER TABLE speed_restrictions ALTER position SET NOT NULL;
CREATE UNIQUE INDEX speed_restrictions_in_order ON speed_restrictions (dataset, position);

-- How often the findings have changed without a new version, for caches that go by the version.
ALTER TABLE datasets ADD rechecks integer NOT NULL DEFAULT 0;
