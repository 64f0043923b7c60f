# Adds to profiles/default. docs/cluster.md says how to name an account or a partition.
executor: slurm
jobs: 64
# A run depends only on its seed, so a job that was cancelled or lost its node is safe to repeat.
retries: 2
keep-going: true
# A network file system can show a node's files late.
latency-wait: 60
# Jobs take about half a minute: the default of 40 s would leave their successors waiting.
slurm-init-seconds-before-status-checks: 20
# Each rule that runs a command sets its own; these serve the rest.
default-resources:
  mem_mb: 1000
  runtime: 10
