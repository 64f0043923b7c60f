"""From a study to runs, statistics, verdicts and reports. `study` and `compare` are public."""
