"""Training and export of the neural span parser. The only code that imports torch."""
