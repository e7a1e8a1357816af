"""The arbiters as systems for roll. A letter names the clients that ask in one tick."""

from arbiter import Arbiter, RoundRobin


class ServesC:
    """The good event: at the end of a tick, client c is not waiting."""

    make = Arbiter

    def reset(self):
        self.arbiter = self.make()

    def step(self, letter):
        self.arbiter.tick("" if letter == "none" else letter)
        return "c" not in self.arbiter.waiting

    def state(self):
        return frozenset(self.arbiter.waiting), self.arbiter.last


class RoundRobinServesC(ServesC):
    make = RoundRobin
