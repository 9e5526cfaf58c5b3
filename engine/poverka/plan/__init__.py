"""The checked plan: what the checker makes of a methodology, and all that a run needs."""
