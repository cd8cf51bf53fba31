"""What a rule is written with: the vocabulary, `@rule` and `@definition`."""
