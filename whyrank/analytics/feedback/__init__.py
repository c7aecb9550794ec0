"""Reformulates a search from relevance feedback: by the paper's rules, or by gradient."""
