"""The validated settings. Nothing here imports numpy."""
