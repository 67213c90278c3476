"""The series type and what is done to series."""
