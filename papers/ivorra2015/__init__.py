"""Ivorra, Mohammadi and Ramos 2015: the multi-layer line search."""
