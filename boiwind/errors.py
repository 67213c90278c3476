"""Expected failures. Each prints as one message that says what was found and what to do."""


class BoiwindError(Exception):
    """A failure that is the user's to mend, shown without a traceback."""

    exit_status = 1


class ConfigError(BoiwindError):
    """A wrong call or a wrong config."""

    exit_status = 2


class DataError(BoiwindError):
    """An input that is missing, unreadable or inconsistent."""


class FitError(BoiwindError):
    """Data that cannot support the estimate asked of it."""
