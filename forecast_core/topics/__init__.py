"""The questions that users ask, a folder for each. docs/architecture.md says what a topic holds."""
