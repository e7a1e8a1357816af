"""Learn an ω-regular language from queries and get a Büchi automaton.

The names in `__all__`, `roll.events`, `roll.kit` and `roll.testing` are the public API. Every other
module is internal.
"""

from roll import _startup, events, kit  # noqa: F401
from roll._version import __version__
from roll.api import accepts, complement, equiv, include, learn, load, loads
from roll.automata import DFA, DPA, NBA, NFA
from roll.automata.sample import Sample
from roll.base.budget import Budget, Stopped
from roll.base.errors import ConfigError, InputError, PluginError, RollError
from roll.base.limits import Limits
from roll.contracts.component import (
    Component,
    LearnerSetup,
    OracleSetup,
    Program,
    SystemSetup,
    TeacherSetup,
    hookimpl,
)
from roll.contracts.finding import CheckStats, Finding, Witness
from roll.contracts.hypothesis import Hypothesis
from roll.contracts.inference import InferrerSetup
from roll.contracts.protocols import (
    Direction,
    InclusionChecker,
    Learner,
    Membership,
    Oracle,
    Query,
    Refinement,
    Teacher,
    Verdict,
)
from roll.contracts.result import FiniteResult, Interrupted, NotDeterministicError, Result, Stats
from roll.drawing.picture import Picture
from roll.engine.check_call import check, replay
from roll.engine.comparison import Comparison
from roll.engine.finite_calls import learn_dfa, learn_nfa
from roll.engine.infer_call import infer
from roll.families import FDFA
from roll.formats.format import Format, Source
from roll.systems.contracts import (
    MealyLearner,
    MealyLearnerSetup,
    MealyOracle,
    MealyOracleSetup,
    SystemQueries,
)
from roll.systems.devices.answer import Answer
from roll.systems.hypothesis import MealyHypothesis
from roll.systems.properties.monitor import Monitor
from roll.systems.report import Report
from roll.systems.reports.mealy import Mealy
from roll.words import Alphabet, Lasso

__all__ = [
    "DFA",
    "DPA",
    "FDFA",
    "NBA",
    "NFA",
    "Alphabet",
    "Answer",
    "Budget",
    "CheckStats",
    "Comparison",
    "Component",
    "ConfigError",
    "Direction",
    "Finding",
    "FiniteResult",
    "Format",
    "Hypothesis",
    "InclusionChecker",
    "InferrerSetup",
    "InputError",
    "Interrupted",
    "Lasso",
    "Learner",
    "LearnerSetup",
    "Limits",
    "Mealy",
    "MealyHypothesis",
    "MealyLearner",
    "MealyLearnerSetup",
    "MealyOracle",
    "MealyOracleSetup",
    "Membership",
    "Monitor",
    "NotDeterministicError",
    "Oracle",
    "OracleSetup",
    "Picture",
    "PluginError",
    "Program",
    "Query",
    "Refinement",
    "Report",
    "Result",
    "RollError",
    "Sample",
    "Source",
    "Stats",
    "Stopped",
    "SystemQueries",
    "SystemSetup",
    "Teacher",
    "TeacherSetup",
    "Verdict",
    "Witness",
    "__version__",
    "accepts",
    "check",
    "complement",
    "equiv",
    "events",
    "hookimpl",
    "include",
    "infer",
    "kit",
    "learn",
    "learn_dfa",
    "learn_nfa",
    "load",
    "loads",
    "replay",
]
