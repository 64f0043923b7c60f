"""A made-up paper, as small as one can be. docs/adding-a-paper.md walks through it."""
