"""Wave statistics by regional frequency analysis: Delft Hydraulics (2004), called "the wave paper" here."""
