"""The caller's side: asking an engine, racing several, and checking what they say."""
