"""The papers' tables and worked examples, and the judging of their claims."""
