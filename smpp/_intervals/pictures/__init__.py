"""The pictures behind a result's `plot` method."""
