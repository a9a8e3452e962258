"""Running the calculations: in order, from the cache, or again with other inputs."""
