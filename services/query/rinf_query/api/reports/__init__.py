"""PDF reports and sealed exports."""
