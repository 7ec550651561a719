"""Real servers and `semweb` processes on loopback, for benchmarks and tests."""
