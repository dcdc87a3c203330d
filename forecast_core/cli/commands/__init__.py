"""One module for each command or pair of commands. `cli/application.py` registers them."""
