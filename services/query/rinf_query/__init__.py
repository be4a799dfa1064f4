"""Projects decisions into PostgreSQL and answers readers."""
