"""Runs studies of mobile ad hoc networks with the program sweep, and reads their results as DataFrames.

If Gymnasium is installed, importing this package also registers the environment "manetsweep/Routing-v0".
"""

import importlib.util as _importlib

from ._policy import save_policy
from ._program import GridError
from ._study import Study, open, run

__all__ = ["GridError", "Study", "open", "run", "save_policy"]

if _importlib.find_spec("gymnasium"):
    import gymnasium as _gymnasium

    _gymnasium.register(
        "manetsweep/Routing-v0",
        entry_point="manetsweep._environment:RoutingEnv",
        vector_entry_point="manetsweep._environment:RoutingVectorEnv",
    )
