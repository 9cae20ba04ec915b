"""What the report shares with every notebook. An edit here makes `make` rerun them all."""
