"""What every other folder uses: errors, limits, the steps of a trace, and a judge for small formulas."""
