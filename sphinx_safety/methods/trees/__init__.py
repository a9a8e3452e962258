"""Methods that are solved as fault trees."""
