"""An organisation's saved routes."""
