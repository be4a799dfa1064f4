"""Plans routes and checks trains against them, for the API and for watched routes."""
