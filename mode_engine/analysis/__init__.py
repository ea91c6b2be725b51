"""Private. What can be said about plans once they are found."""
