"""The page for an analyst who brings a file."""
