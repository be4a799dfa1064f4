"""What the services agree on: events, the network model and the parameter catalogue."""
