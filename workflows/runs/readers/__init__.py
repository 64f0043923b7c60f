"""Reads runs that other programs wrote. docs/runs.md says what it takes.

Each format has a small reader, which gives `Records`: the rows as they stand (`sources` picks the reader). From there
all take one way, in `reading`: `columns` says what each column is, `unexplained` asks about those that it cannot name,
`log` sorts the rows into runs, and `distinct` refuses rows that cannot be distinct runs.
"""
