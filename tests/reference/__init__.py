"""Plain Python versions of the compiled algorithms, written for reading and not for speed."""
