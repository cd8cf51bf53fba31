"""Whether identity, weakening, contraction and cut are admissible in a sequent calculus.

`claims` states them in the shape that fits the calculus, and `cases` splits an induction by the last rule of a
derivation. `search` finds a derivation for each case, which `checker` verifies. `theorems` puts these together,
`systems` goes on to completeness, and `refuting` looks for witnesses. `judging` gives the answers, and `appendix`
writes the proofs.
"""
