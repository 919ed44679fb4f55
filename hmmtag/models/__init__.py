"""Models: each turns words into a scored lattice, and knows how it is estimated and stored."""
