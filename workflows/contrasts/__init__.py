"""Runs against runs: new ones against the stored ones of the same code, or a guest's against a paper's methods."""
