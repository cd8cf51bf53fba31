"""The engine `valuation`: Lidia Stępień, "Valuation Graphs for Propositional Logic", with Stålmarck's merge."""

from ncdp.engines.interface import Procedure
from ncdp.engines.settings import FAITHFUL
from ncdp.late import Late

PROCEDURES = [
    Procedure("valuation", "Stępień's valuation graphs", Late(f"{__name__}.prover"), (FAITHFUL,), views=("valuation",))
]
