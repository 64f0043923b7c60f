"""From a declaration to runs, statistics, verdicts and reports. Only `optrepro.workflows.compare` is public."""
