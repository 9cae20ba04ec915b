"""The paper's part of the library. It imports nothing from the rest, and can be read alone."""
