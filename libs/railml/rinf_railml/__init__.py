"""Reads the infrastructure of a railML 3 file into the network model, and reports what it leaves. No I/O."""
