"""Questions beyond the plain mean. docs/questions.md has the methods."""
