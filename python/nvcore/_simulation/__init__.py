"""Many replications of a policy against a demand."""
