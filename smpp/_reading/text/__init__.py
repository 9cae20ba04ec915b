"""Text files: their encoding, their separator, and the splitting of their lines."""
