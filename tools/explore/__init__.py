"""Searches the open points of a paper for the reading that comes nearest to its numbers."""
