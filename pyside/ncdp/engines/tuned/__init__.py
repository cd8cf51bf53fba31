"""The engine `tuned`: Otten's procedure on shared gates, with a cache. The search is in tuned.pl."""
