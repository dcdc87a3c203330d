"""What yearly tables and daily counts share: sheets, cells, headers, roles, and the table that holds the plan."""
