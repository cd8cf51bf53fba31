from ncdp.rules.goals import *

USE = "trvld"
REMOVE = ["subset"]
ORDER = ["factor"]
PATTERNS = ["resolve: A | (~A & B) ~> A | B"]


@rule("factor", paper="none", example="(p & q) | (p & r)")
def factoro(b, result):
    common, rest, leaves, parts = fresh(4)
    return lall(
        kindo(b, OR), seto(DELTA0, b, common), differo(common, 0), specializeo(b, common, rest),
        leaveso(common, leaves), appendo(leaves, (rest,), parts), joino(AND, parts, result),
    )


@definition("priority")
def lasto(b, v, footprint, weight, result):
    return subtracto(0, v, result)
