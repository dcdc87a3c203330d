"""Files to take away. Each is an ordered list of the topics' sections, and a writer."""
