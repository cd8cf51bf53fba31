"""The engine `otten`: the bundled program, or a user's, on the matrix that Otten's front end would build."""
