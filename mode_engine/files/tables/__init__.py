"""Reads a case's tables as people save them, and writes new ones. docs/cases.md has the rules."""
