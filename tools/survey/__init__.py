"""Every single-objective algorithm on every problem of up to 50 variables."""
