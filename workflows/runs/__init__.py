"""The first stage: cells are run in jobs, and the runs are stored."""
