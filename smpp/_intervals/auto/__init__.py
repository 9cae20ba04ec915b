"""The default interval, "auto". docs/methods.md explains each step."""
