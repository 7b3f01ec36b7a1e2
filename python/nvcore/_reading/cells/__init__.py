"""What a cell says: a date, a time, a number, a name or a flag."""
