"""An organisation's saved trains."""
