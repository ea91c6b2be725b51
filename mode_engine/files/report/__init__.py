"""The report of a study: what it says, and how that becomes HTML or a workbook."""
