-- Read by the notify service, to say whether what a subscription names exists.
CREATE VIEW dataset_names AS SELECT name, upper(trim(country)) AS country FROM datasets;

CREATE VIEW element_names AS
SELECT collection, dataset, element, point_id, label, name, search_text, location_code, start_id, end_id, lines, managers
FROM findables;
