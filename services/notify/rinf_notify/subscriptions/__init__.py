"""What an organisation asks to be told."""
