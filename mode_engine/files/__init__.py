"""Private. Everything that reads or writes the user's files."""
