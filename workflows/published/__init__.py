"""Reads a published table as it is printed. docs/tables.md says what it takes.

A file becomes sheets of text (`sources`). In the long layout each line is one value (`long_layout`). Any other sheet
has its headings put in place (`alignment`) and is cut into blocks (`blocks`). A block's labels (`axes`) and captions
(`captions`) say what each cell is of (`headings`), and the cells then become values (`wide_layout`). All of that is
in the table's own words; `matching` then gives the values the names that the runs have.
"""
