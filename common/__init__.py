"""Internal helpers that algorithms, problems and workflows share."""
