"""Which graphs a database holds, and how their nodes are found."""
