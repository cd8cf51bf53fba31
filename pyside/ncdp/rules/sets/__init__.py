"""The bundled sets of rules. Each is a rules file like a user's."""
