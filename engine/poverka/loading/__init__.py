"""From a methodology's id or path to its plan."""
