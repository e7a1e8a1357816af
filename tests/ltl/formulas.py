def random_formula(rng, size):
    """With few parentheses, so that precedence matters too."""
    if size <= 1:
        return rng.choice(["a", "b", "c"] * 5 + ["true", "false"])
    if size == 2 or rng.random() < 0.4:
        return f"{rng.choice('!XFGFG')}({random_formula(rng, size - 1)})"
    left = rng.randint(1, size - 2)
    operator = rng.choice(["&", "|", "&", "|", "->", "<->", "xor", "U", "U", "R", "W", "M"])
    text = f"{random_formula(rng, left)} {operator} {random_formula(rng, size - 1 - left)}"
    return f"({text})" if rng.random() < 0.7 else text
