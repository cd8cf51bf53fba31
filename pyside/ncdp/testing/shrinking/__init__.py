"""The ways in which a failing input is made smaller. `samples.shrinking` has the loop that applies them."""
