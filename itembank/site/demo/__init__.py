"""The simulated bank and the blueprint of the `demo` command."""
