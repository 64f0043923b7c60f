"""From a paper's declaration to runs, statistics, verdicts and reports. Internal, but for `optrepro.workflows.compare`."""
