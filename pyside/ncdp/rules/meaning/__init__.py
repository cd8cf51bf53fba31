"""What a goal is. Its meaning is what kanren answers; `forward` and `backward` only get there faster."""
