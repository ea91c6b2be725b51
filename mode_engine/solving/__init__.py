"""Private. From a Subproblem to a checked Outcome: the solver adapter, the checks and the worker pool."""
