fof(formula, conjecture, $false).
