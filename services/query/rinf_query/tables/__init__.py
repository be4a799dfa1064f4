"""The rows, their migrations, and the SQL that consumers and the API share."""
