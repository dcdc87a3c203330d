"""The plain sentences with which pages and exports open, a file per subject."""
