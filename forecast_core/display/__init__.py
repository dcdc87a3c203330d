"""What every topic is shown with: blocks, tables, the chart theme, the stamp and the glossary."""
