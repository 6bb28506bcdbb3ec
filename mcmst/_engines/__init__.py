"""The methods that search a problem: integer arrays in, points out. They know nothing of files or executors."""
