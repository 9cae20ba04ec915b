"""Compiled loops that give the moments of every block. They draw nothing and hold no policy."""
