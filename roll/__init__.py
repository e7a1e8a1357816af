"""Learn an ω-regular language from queries and get a Büchi automaton."""
