"""The goals in which relations are written, and the decorators `rule` and `definition`."""
