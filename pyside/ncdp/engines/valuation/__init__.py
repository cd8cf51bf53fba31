"""The engine `valuation`: Lidia Stępień, "Valuation Graphs for Propositional Logic", with Stålmarck's merge."""

from ncdp.engines.interface import Late, Procedure
from ncdp.engines.settings import FAITHFUL

PROCEDURES = [
    Procedure("valuation", "Stępień's valuation graphs", Late(f"{__name__}.prover"), (FAITHFUL,), views=("valuation",))
]
