"""For known inputs: the compiler."""
