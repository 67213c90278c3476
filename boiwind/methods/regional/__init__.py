"""Wave statistics by regional frequency analysis."""
