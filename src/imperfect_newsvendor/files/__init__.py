"""Parameter files and spreadsheets, in and out."""
