"""Hansen 2011: a CMA-ES for mixed-integer problems."""
