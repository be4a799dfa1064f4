"""The commands that send files and updates, and review them."""
