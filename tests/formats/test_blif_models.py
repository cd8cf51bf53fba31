import pytest

import ncdp

INVERTER = ".model inverter\n.inputs x\n.outputs y\n.names x y\n0 1\n.end\n"
TOP = ".model top\n.inputs a b\n.outputs z\n.subckt inverter x=a y=n\n.names n b z\n11 1\n.end\n"
MACHINE = ".model machine\n.inputs i\n.outputs o\n.start_kiss\n.i 1\n.o 1\n.s 2\n0 A B 1\n.end_kiss\n.end\n"


def read(folder, **texts):
    for name, text in texts.items():
        (folder / f"{name}.blif").write_text(text)
    return ncdp.read(folder / "top.blif")


def test_the_circuit_is_the_model_that_no_other_instantiates(tmp_path):
    first, last = read(tmp_path, top=TOP + INVERTER), read(tmp_path, top=INVERTER + TOP)
    assert (str(first.formula), first.warnings, str(last.formula)) == ("~a & b", (), "~a & b")
    assert last.warnings == ()
    with pytest.raises(ncdp.InputError, match="Nothing uses the models 'top' and 'other'"):
        read(tmp_path, top=TOP + INVERTER + ".model other\n.end\n")


@pytest.mark.parametrize("top", [".search parts.blif\n" + TOP, TOP.replace(".subckt", ".search parts.blif\n.subckt")])
def test_search_is_followed(top, tmp_path):
    problem = read(tmp_path, top=top, parts=".search top.blif\n.search gates.blif\n" + MACHINE, gates=INVERTER)
    assert (str(problem.formula), problem.warnings) == ("~a & b", ())
    with pytest.raises(ncdp.InputError, match="would replace the input"):
        ncdp.draw(problem).save(tmp_path / "gates.blif", "dot")


@pytest.mark.parametrize(
    ("top", "cause"),
    [
        (MACHINE, r"top.blif:4:1: .start_kiss makes the circuit sequential"),
        (".search parts.blif\n" + TOP.replace("inverter x=a y=n", "machine i=a o=n"), r"parts.blif:4:1: .start_kiss"),
        (".search absent.blif\n" + TOP, "1:1: there is no file 'absent.blif' beside"),
        (TOP, "no model 'inverter'.*search"),
        (".i 1\n.o 1\n.s 2\n0 A B 1\n", "sequential"),
    ],
)
def test_refusals_name_the_true_cause(top, cause, tmp_path):
    with pytest.raises(ncdp.ParseError, match=cause):
        read(tmp_path, top=top, parts=MACHINE)
