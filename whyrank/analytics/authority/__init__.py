"""Authority flow: keyword search and its explanations (Varadarajan, Hristidis, Raschid)."""
