"""Compares what the code gives now with the stored reference."""
