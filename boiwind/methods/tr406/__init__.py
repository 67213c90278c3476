"""The Generalized Weibull method: de Valk & van den Brink (2023), KNMI TR-406."""
