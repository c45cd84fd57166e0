"""The only code that knows the whole flow, from a plan to a verdict."""
