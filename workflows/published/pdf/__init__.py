"""Reads one table of a PDF by the positions of its words. It needs pdfplumber, the extra `pdf`.

A page's characters (`page`), with the signs that their fonts do not name (`signs`), make words and lines (`lines`).
The table's caption shows which lines are its own (`region`). Those are cut into cells (`grid`), and a label that
spans several goes into the first (`spans`). The result is a sheet like any other (`document`).
"""
