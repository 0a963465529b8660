"""Sets up the core's stages, from reading to writing, and runs records through them.

Everything here works on the core's records, and knows nothing of the public classes.
"""
