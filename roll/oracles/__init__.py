"""The built-in equivalence oracles, and the chain that asks them."""
