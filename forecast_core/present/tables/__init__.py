"""Tables from results, shared by pages, exports and the command line."""
