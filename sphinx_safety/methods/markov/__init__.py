"""Methods that are solved as Markov chains."""
