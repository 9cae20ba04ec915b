"""Windows, and the patterns of marked points inside them."""
