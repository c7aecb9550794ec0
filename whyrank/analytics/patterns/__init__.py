"""Which typed patterns are frequent."""
