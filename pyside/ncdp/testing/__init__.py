"""Testing provers: making cases, judging the answers, shrinking failures, and keeping campaigns."""
