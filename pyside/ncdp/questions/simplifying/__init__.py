"""Short equivalents of a formula. `search` tries the methods of the other modules, and verifies what they find."""
