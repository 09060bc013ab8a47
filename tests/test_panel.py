"""The panel's words and its XML, and the manual that it opens. No ParaView is needed."""

import re
from pathlib import Path
from urllib.parse import unquote, urlparse
from xml.etree import ElementTree

import homes
import pytest

from pvfatigue.cli import main
from pvfatigue.filters import FILTERS
from pvfatigue.plugin import labels, panel

OPTIONS = [option for kind in FILTERS for option in kind.OPTIONS]


def python_name(label):
    return re.sub(r"\W", "", label, flags=re.ASCII)


def test_every_word_is_for_an_option_and_tells_its_choices_apart():
    assert labels.TITLES.keys() <= {option.name for option in OPTIONS}
    for name, texts in labels.CHOICES.items():
        assert texts.keys() <= {
            c for option in OPTIONS if option.name == name for c in option.choices
        }
    for option in OPTIONS:
        texts = {labels.choice_text(option, choice) for choice in option.choices}
        assert len(texts) == len(option.choices) and not any("_" in text for text in texts)


@pytest.mark.parametrize("kind", FILTERS)
def test_a_face_has_its_unit_and_no_name_that_a_script_uses(kind):
    proxy = ElementTree.fromstring(f"<a>{panel.properties_xml(kind, with_faces=True)}</a>")
    label_of = {
        each.get("name"): each.get("label")
        for each in proxy
        if each.get("label") and each.get("name")
    }
    faces = [label for name, label in label_of.items() if name.startswith(panel.FACE)]
    assert len({*faces}) == len(faces) and not {*map(python_name, faces)} & label_of.keys()
    for option in kind.OPTIONS:
        assert python_name(label_of[option.property_name]) == option.property_name
        if option.unit and panel.has_face(option):
            assert "(" in label_of[panel.face_of(option)]
    assert panel.FACE not in panel.properties_xml(kind, with_faces=False)


def test_the_menu_is_in_the_order_of_work():
    in_menu = sorted(panel.menu_label(kind) for kind in FILTERS if kind.INPUTS)
    assert [*map(python_name, in_menu)] == [kind.__name__ for kind in FILTERS if kind.INPUTS]
    assert in_menu[0] == "Fatigue Assessment"


def test_each_filter_leads_to_its_place_in_the_manual(monkeypatch, capsys):
    homes.new_home(monkeypatch)
    monkeypatch.delenv("BROWSER", raising=False)
    assert main(["manual", "tutorail"]) == 1 and "tutorial" in capsys.readouterr().err
    assert main(["manual"]) == 0
    tutorial = Path(unquote(urlparse(capsys.readouterr().out.strip()).path))
    pages = {path.stem: path.read_text("utf-8") for path in tutorial.parent.glob("*.html")}
    links = [
        link
        for text in pages.values()
        for link in re.findall(r'href="([\w-]+)\.html#?(.*?)"', text)
    ]
    for page, heading in [*links, *(kind.MANUAL.partition("#")[::2] for kind in FILTERS)]:
        assert page in pages and (not heading or f'id="{heading}"' in pages[page]), (page, heading)
    pictures = re.findall(r'src="(.*?)"', pages["tutorial"])
    assert pictures and all(Path(unquote(urlparse(each).path)).is_file() for each in pictures)


def test_the_legend_has_the_number_format_of_its_paraview():
    assert labels.number_format((6, 0)) % -0.14593 == "-0.146"
    assert labels.number_format((6, 1)).format(-0.14593) == "-0.146"
