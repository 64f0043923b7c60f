"""What people run on top of the workflow: the command line, the audit, the search and the survey."""
