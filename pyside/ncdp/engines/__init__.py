"""The decision procedures, and the worker process that runs them. Private: use `ncdp.prove` and `ncdp.sat`."""
