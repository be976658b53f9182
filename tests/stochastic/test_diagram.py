import itertools
from xml.etree import ElementTree

import pytest

from serofit import InputError, draw_model

SVG = "{http://www.w3.org/2000/svg}"
SIRS = """
infection: S -> I; S * I
recovery: I -> R; I
vaccination: S -> R; S
waning: R -> S; R
death: I -> D; I
birth: -> S; 1
S = 9; I = 1; R = 0; D = 0
S is "<script>"; I is "50% & up"; R is "ጅማ"
"""


def test_each_arrow_runs_from_its_source_to_its_target_and_boxes_stay_apart():
    root = ElementTree.fromstring(draw_model(SIRS))
    names = [text.text for text in root.iter(f"{SVG}text") if text.get("font-weight")]
    sides = [
        [float(box.get(key)) for key in ("x", "y", "width", "height")]
        for box in root.findall(f"{SVG}rect")[1:]
    ]

    def box_at(x, y):
        return next(
            n
            for n, (left, top, w, h) in zip(names, sides, strict=True)
            if 0 <= x - left <= w and 0 <= y - top <= h
        )

    arrows = {}
    for path in root.findall(f"{SVG}path[{SVG}title]"):
        numbers = [float(n) for n in path.get("d").translate(str.maketrans("MCV", "   ")).split()]
        arrows[path[0].text] = box_at(*numbers[:2]) + box_at(numbers[-3], numbers[-1])
    assert arrows == {"infection": "SI", "recovery": "IR", "vaccination": "SR", "waning": "RS", "death": "ID"}
    assert all(a[1] != b[1] or abs(a[0] - b[0]) > a[2] for a, b in itertools.combinations(sides, 2))
    assert {"<script>", "50% & up", "ጅማ"} <= {text.text for text in root.iter(f"{SVG}text")}


def test_a_part_of_a_model_can_be_drawn():
    svg = draw_model(SIRS, species=["S", "I"])
    assert "infection" in svg
    assert "recovery" not in svg
    with pytest.raises(InputError, match="Unknown species 'Q'"):
        draw_model(SIRS, species=["Q"])
