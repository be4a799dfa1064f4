-- Read by the query service, which stores ids only. An erased user has no name.
CREATE VIEW user_names AS
SELECT users.id, users.name, organisations.name AS organisation_name
FROM users JOIN organisations ON organisations.id = organisation_id;
