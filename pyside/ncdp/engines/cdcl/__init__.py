"""The engine `cdcl`: a solver of python-sat, on the Tseitin clauses of the negated formula."""
