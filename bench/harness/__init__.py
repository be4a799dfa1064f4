"""What the benchmarks share: instruments, registers and Apache Jena."""
