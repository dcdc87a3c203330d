"""From files, downloads and the simulator to a `Dataset`."""
