"""What comes from outside or goes there: callers' arguments, files and the terminal."""
