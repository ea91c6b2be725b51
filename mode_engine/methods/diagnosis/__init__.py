"""Finds out why a Problem has no plan, or no best one."""
