"""A grid on disk, a few cells at a time: it feeds `methods.grid` with arrays, and keeps what comes back."""
