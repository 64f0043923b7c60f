"""Shipped data: the papers' numbers, and the statistics and tables of the last full run."""

from pathlib import Path

FOLDER = Path(__file__).parent
