"""Reads and writes models as MOP, MPS and LP files. docs/model-files.md describes the dialects."""
