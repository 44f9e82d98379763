"""Rebalance and calculate rules-based indices.

`select`, `weight`, `rebalance` and `backtest` do what the commands of those names do, and return
polars frames. Whatever `__all__` does not list is private, and may change in any release.
"""

__version__ = "0.1.0"
__all__ = ["DataWarning", "SpidxError", "backtest", "rebalance", "select", "weight"]

TYPE_CHECKING = False  # without the time that importing `typing` takes
if TYPE_CHECKING:
    from spcli.api import DataWarning, SpidxError, backtest, rebalance, select, weight
else:

    def __getattr__(name):
        if name not in __all__:
            raise AttributeError(f"module 'spcli' has no attribute '{name}'")
        from spcli import api

        return getattr(api, name)

    def __dir__():
        return [*__all__, "__version__"]
