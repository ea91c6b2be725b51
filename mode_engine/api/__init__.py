"""The functions and classes that `mode_engine` exports, and the Job that they share with the commands."""
