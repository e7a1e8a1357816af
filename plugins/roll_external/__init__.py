"""What the oracles for external tools share: processes, Java, and plain automata. Internal."""
