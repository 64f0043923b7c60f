"""Reads a published table as it is printed. docs/judge.md says what it takes.

A file becomes sheets of text (`sheet`, `workbook`). In the long layout each line is one value (`long_layout`). Any
other sheet has its headings put in place (`alignment`) and is cut into blocks (`blocks`), whose headings say what each
cell is of (`headings`), and whose cells then become values (`wide_layout`).
"""
