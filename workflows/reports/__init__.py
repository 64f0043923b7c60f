"""The last stage: pages, tables and figures."""
