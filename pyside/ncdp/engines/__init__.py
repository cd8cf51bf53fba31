"""The provers: a file each, or a folder with its own proof and blame. `interface` says what one is. Private."""
