"""Montiel 2012: self-adaptive evolution strategies."""
