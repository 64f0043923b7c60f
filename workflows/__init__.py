"""From a study to runs, verdicts and pages. docs/architecture.md has the map, and docs/api.md the public names."""
