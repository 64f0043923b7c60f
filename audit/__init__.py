"""Measures how often our checks and verdicts are wrong, and what rests on our guesses. Run on demand."""
