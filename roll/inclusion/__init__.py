"""Language inclusion of Büchi automata. This library knows nothing of learning."""
