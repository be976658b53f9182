import pytest

from serofit import InputError
from serofit.models import catalogue
from serofit.models.documents import model_text
from serofit.models.symbols import read_symbols

DECAY = "species A = 5\nloss: A -> ; k * A\nk = 0.3\n"
SBML = catalogue.seir().sbml.replace("Transmission rate", "Débit")


@pytest.mark.parametrize(
    "content",
    [
        SBML.encode("utf-8-sig"),
        SBML.encode("utf-16"),
        SBML.encode("utf-16-le"),
        SBML.replace("UTF-8", "UTF-16").encode(),
        SBML.replace("UTF-8", "ISO-8859-1").encode("latin-1"),
        ("\n " + SBML.replace("\n", "\r\n")).encode(),
    ],
    ids=["mark", "utf-16", "unmarked", "misdeclared", "latin-1", "windows"],
)
def test_sbml_reads_the_same_however_it_was_saved(content):
    symbols = read_symbols(model_text(content, "model.xml"))
    assert symbols == read_symbols(SBML)
    assert symbols.labels["beta"] == "Débit"


def doubling(depth):
    functions = "".join(f"function f{n + 1}(x) f{n}(x) + f{n}(x) end\n" for n in range(depth))
    return f"function f0(x) x end\n{functions}{DECAY.replace('k * A', f'f{depth}(k) * A')}"


def test_functions_may_call_each_other():
    assert read_symbols(model_text(doubling(5).encode(), "model.ant")).inputs == {"k": 0.3}


def test_antimony_may_use_the_usual_greek_names():
    sbml = model_text(b"species A = 5\nA -> ; lambda * A\nlambda := 2 * gamma\ngamma = 0.1", "model.ant")
    assert (read_symbols(sbml).inputs, read_symbols(sbml).ruled) == ({"gamma": 0.1}, {"lambda"})


def test_antimony_may_mention_imports_in_its_comments():
    sbml = model_text(f'# we import cases\n{DECAY}k is "import rate"\n'.encode(), "model.ant")
    assert read_symbols(sbml).inputs == {"k": 0.3}


@pytest.mark.parametrize(
    ("text", "name", "message"),
    [
        ("", "model.xml", "not XML"),
        (SBML[:900], "model.xml", r"line \d+: not valid SBML"),
        (SBML.replace("<ci> beta </ci>", "<ci> betta </ci>"), "model.xml", "betta"),
        ('<!DOCTYPE sbml [<!ENTITY a "b">]><sbml/>', "model.xml", "entities"),
        ("<apply><plus/>" + "<ci>a</ci>" * 2001, "model.xml", "2,000 terms"),
        (doubling(40), "model.ant", "expand to over 1,000,000"),
        ("<a>" * 500, "model.xml", "nested more than 400"),
        ('<sbml><comp:externalModelDefinition comp:source="other.xml"/></sbml>', "model.xml", "another file"),
        ("A -> ;;; = ?", "model.ant", "neither SBML nor valid Antimony"),
        ('/* */ import "other.ant"\n', "model.ant", "imports another file"),
        ("k = " + "(" * 3000 + "1" + ")" * 3000, "model.ant", "2,000 operators"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_model_is_refused_by_name(text, name, message):
    with pytest.raises(InputError, match=f"(?s)^{name}.*{message}"):
        model_text(text.encode(), name)
