"""The second stage: runs become samples, intervals and tests."""
