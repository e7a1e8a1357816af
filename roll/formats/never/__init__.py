"""Never claims in Promela, as Spin, ltl2ba and Spot write them."""
