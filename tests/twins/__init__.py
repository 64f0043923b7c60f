"""A slow, obvious twin of each method, which the method must match evaluation for evaluation.

A twin is plain Python, written from the paper. Where the paper is silent it makes the choice that the
method documents, and it takes its random numbers in the method's order. Of the project's compiled
code, the twins use only `fold_sum` and `eigen`, which have tests of their own.
"""
