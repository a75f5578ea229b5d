"""Real processes for the service tests and the benchmark, and a client to talk to them."""
