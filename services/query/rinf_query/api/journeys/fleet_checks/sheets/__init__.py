"""Reads a planner's own sheets of vehicles and routes."""
