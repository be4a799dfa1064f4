"""What the benchmarks share: timers, registers to run against, and Apache Jena."""
