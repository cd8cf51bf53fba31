"""The engine `valuation`: Lidia Stępień, "Valuation Graphs for Propositional Logic", with Stålmarck's merge."""
