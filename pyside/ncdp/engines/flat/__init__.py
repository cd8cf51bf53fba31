"""The engine `flat`: intuitionistic logic by learning flat clauses, after Claessen and Rosén, and Fiorentini."""
