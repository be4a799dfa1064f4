"""The reverse proxy in front of the services. It also serves the web application."""
