"""Extracts from a decision the changes that subscriptions are matched against."""
