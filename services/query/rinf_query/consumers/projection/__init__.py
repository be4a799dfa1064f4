"""The consumer that keeps the newest version of each dataset, and every decision."""
