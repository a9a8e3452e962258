"""Reports that vary inputs."""
