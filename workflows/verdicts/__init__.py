"""The third stage: published values are judged against the samples."""
