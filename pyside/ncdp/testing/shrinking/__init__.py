"""Making a failing input smaller: one loop, and passes that know nothing of it."""
