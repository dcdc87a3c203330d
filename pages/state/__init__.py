"""What a visitor has chosen: the address, the open data set and the view that they make."""
