"""One module a file format, and format detection."""
