-- Read by the notify service.

CREATE VIEW last_submitters AS
SELECT name AS dataset, datasets.version, organisation FROM datasets JOIN decisions ON decisions.id = submission;

-- How many elements are valid on a day and not on the next. Periods that follow one another count as one.
CREATE VIEW lapses AS
SELECT
    dataset,
    upper(days) - 1 AS last_day,
    count(*) FILTER (WHERE is_point) AS operational_points,
    count(*) FILTER (WHERE NOT is_point) AS sections
FROM (
    SELECT dataset, bool_or(point_id IS NOT NULL) AS is_point, range_agg(valid) AS valid FROM elements
    WHERE point_id IS NOT NULL OR line IS NOT NULL
    GROUP BY kind, dataset, identity
) AS merged, unnest(valid) AS days
WHERE NOT upper_inf(days)
GROUP BY dataset, last_day;
