"""One folder a paper. The loader finds them, and nothing imports them."""
