# Needs snakemake-executor-plugin-slurm and a file system that all nodes share.
executor: slurm
jobs: 200
# Each rule doubles its memory on a retry.
retries: 2
rerun-incomplete: true
latency-wait: 60
default-resources:
  # Minutes.
  runtime: 240 * attempt
  # Set these if your site has no defaults.
  # slurm_account: my-account
  # slurm_partition: my-partition
