"""The work behind the questions other than validity: models, equivalence, normal forms and the like."""
