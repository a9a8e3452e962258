"""An Open-PSA model as the trees that the engine solves. This is not a method of its own."""
