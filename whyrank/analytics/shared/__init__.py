"""What several analyses use: the solver of authority flow, best paths and possible worlds."""
