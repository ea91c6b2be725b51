"""MODE, a multi-objective decision engine.

The public interface is the `mode-engine` command, with its options, its JSON and the files it reads.
Every Python name that `__all__` does not list, in this package and below it, is private and may change.
"""

__all__: list[str] = []
