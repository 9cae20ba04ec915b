"""What the notebooks share. Private: it changes with them."""
