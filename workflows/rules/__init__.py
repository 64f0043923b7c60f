"""The Snakemake rules, and the Python that tells them their files."""
