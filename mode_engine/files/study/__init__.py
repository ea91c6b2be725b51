"""The study file: a case as it was, and all that was found and chosen. docs/studies.md has the format."""
