"""What `rinf rebuild` can rebuild, where it finds the servers, and what it prints."""
