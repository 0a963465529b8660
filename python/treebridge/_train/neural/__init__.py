"""Training a neural parser in torch. `run` is the way in, and `export` the way out."""
