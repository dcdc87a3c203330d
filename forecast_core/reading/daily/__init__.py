"""Daily counts from files and pasted text: ADF&G's run summary, and the tables that people keep."""
