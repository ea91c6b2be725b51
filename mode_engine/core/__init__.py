"""Private. Problems, solutions and the arithmetic on them; imports nothing else of the engine."""
