"""Shipped data: the papers' numbers, and the results of the last full run."""

from pathlib import Path

FOLDER = Path(__file__).parent
