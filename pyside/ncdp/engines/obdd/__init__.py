"""The engine `obdd`: a formula is valid when its reduced diagram is the leaf 1."""
