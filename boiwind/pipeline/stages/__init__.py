"""One module a stage: the tasks that a config asks of it, and what each does. Heavy imports come late."""
