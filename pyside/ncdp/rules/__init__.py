"""TR-VLD's rules as miniKanren relations. Private, except for the vocabulary in `ncdp.rules.goals`."""
