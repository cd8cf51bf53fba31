"""The worker's side: `serving` takes requests, and each prover is a file or a folder."""
