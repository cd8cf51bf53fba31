"""Many inputs by many engines, and the laboratory for rules. Private."""
