"""The work behind the questions other than validity. It needs no engine, and mostly runs in a worker. Private."""
