"""The page for a class, and its JSON routes.

`server` listens, and `app` checks each request against `requests`. A process of `workers` then
runs `answers` on it, under the limits. `analysis` finds the trees, and `explanations` says what
their parts mean. Only `server`, `app` and `workers` need the extra `serve`.
"""
