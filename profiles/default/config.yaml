scheduler: greedy
# A killed run resumes with the same command. Files are written whole, so no lock is needed.
rerun-incomplete: true
nolock: true
# One line for each job, and the progress.
quiet: [reason, host]
show-failed-logs: true
# The names of the files already hold the code and the settings.
rerun-triggers: [mtime]
