"""The result folder: its store, its manifest and its CSVs."""
