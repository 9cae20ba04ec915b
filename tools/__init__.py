"""The steps behind the Makefile's targets. Run them from the root of the checkout."""
