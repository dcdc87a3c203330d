"""Forms that belong to one page, in a file or folder named for it."""
