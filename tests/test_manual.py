"""The manual's worked examples give the output that it shows, and its links lead somewhere.

A page is followed from top to bottom, in a folder that has the samples:

- A block whose first line is `# NAME.toml` or `# NAME.csv` is saved under that name, and one that
  begins with `# Add to NAME.toml` is appended.
- In a `console` block, each line after `$ ` is run, and must print the lines below it.
- A `python` block that needs no ParaView is run, and must print the `text` block after it.
- In the output that a page shows, `...` stands for any text, and lines may be wrapped.
- A figure in bold in the prose must stand in the output that the page shows.
"""

import doctest
import io
import re
import shlex
import shutil
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest
import vtu

from pvfatigue.cli import main
from pvfatigue.inputs.materials import load_material

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.S | re.M)
FILE_HEADER = re.compile(r"# (Add to )?(\w+\.(?:toml|csv))\n")
COMMAND_AND_OUTPUT = re.compile(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", re.M)
PROGRESS_LINE = re.compile(r"^\[\w+\] \d+% after .*\n", re.M)  # only on a slow machine
FIGURE = r"[-+]?\d+(?:[,.]\d+)*%?"


class Block(NamedTuple):
    language: str
    text: str


def read(page):
    return (ROOT / "docs" / page).read_text("utf-8")


def prose_of(text):
    return FENCE.sub("", text)


def assert_prints(shown, printed):
    flags = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE
    matches = doctest.OutputChecker().check_output(shown, PROGRESS_LINE.sub("", printed), flags)
    assert matches, f"The manual shows:\n{shown}\nThe example printed:\n{printed}"


def run_console(text):
    exit_code = 0
    for line, shown in COMMAND_AND_OUTPUT.findall(text):
        program, *arguments = shlex.split(line)
        printed = io.StringIO()
        if program == "pvfatigue":
            with redirect_stdout(printed), redirect_stderr(printed):
                exit_code = main(arguments)
            assert exit_code in (0, 3), printed.getvalue()
        elif program == "cat":
            printed.write(Path(*arguments).read_text("utf-8"))
        elif program == "cp":
            shutil.copy(*arguments)
        else:
            assert line == "echo $?", f"This test cannot run {line}"
            printed.write(f"{exit_code}\n")
        assert_prints(shown, printed.getvalue())


def run_python(code, output):
    assert output.language == "text", f"The manual shows no output for:\n{code}"
    with redirect_stdout(io.StringIO()) as printed:
        exec(code, {})
    assert_prints(output.text, printed.getvalue())


def follow(page):
    """Do what the page tells its reader to do, and compare every output."""
    shutil.copytree(ROOT / "sample_models", "sample_models", ignore=shutil.ignore_patterns("__*"))
    text = read(page)
    blocks = [Block(*found) for found in FENCE.findall(text)]
    outputs = []
    for index, block in enumerate(blocks):
        if header := FILE_HEADER.match(block.text):
            appends, name = header.groups()
            with Path(name).open("a" if appends else "w", encoding="utf-8") as file:
                file.write(block.text)
        elif block.language == "console":
            run_console(block.text)
            outputs.append(block.text)
        elif block.language == "python" and "paraview" not in block.text.lower():
            run_python(block.text, blocks[index + 1])
            outputs.append(blocks[index + 1].text)

    quoted = set(re.findall(rf"\*\*({FIGURE})\*\*", prose_of(text)))
    assert outputs, f"{page} has no worked example"
    assert quoted <= set(re.findall(FIGURE, "\n".join(outputs)))


def assert_says(page, *phrases):
    text = " ".join(read(page).split())
    assert [phrase for phrase in phrases if phrase not in text] == []


def arrays_at(node_id):
    """Of the result that the page's first example wrote."""
    arrays = vtu.read("out/result.vtu").point_data
    [row] = np.flatnonzero(arrays["node_id"] == node_id)
    return {name: values[row] for name, values in arrays.items()}


def built_in_value(material, key):
    return load_material(material).constants[key].value


@pytest.mark.parametrize(
    "page",
    ["inputs.md", "multiaxial.md", "performance.md", "tutorial.md", "validation.md", "verdict.md"],
)
def test_the_examples_of_a_page(page):
    follow(page)


def test_the_usage_page():
    follow("usage.md")
    assert_says("usage.md", f"6061-T6 is {built_in_value('6061-T6', 'bending_limit')} MPa")


def test_the_strength_page():
    follow("methods.md")
    assert_says(
        "methods.md",
        f"from zero to about {arrays_at(3506)['stress'][0]:.0f} MPa",
        f"limit is only {built_in_value('6061-T6', 'bending_limit')} MPa",
    )


def test_the_life_page():
    follow("life.md")
    solved_stress = arrays_at(3763)["equivalent_amplitude"] / 1.5  # the level of the larger block
    coefficient = built_in_value("2024-T4", "fatigue_strength_coefficient")
    exponent = built_in_value("2024-T4", "fatigue_strength_exponent")
    assert_says("life.md", f"is {solved_stress:.3f} MPa", f"{coefficient:g} (2N)^{exponent:g}")


def test_the_vibration_page():
    follow("vibration.md")
    worst = arrays_at(337)
    assert_says(
        "vibration.md",
        f"`dominant_mode` is {worst['dominant_mode']}",
        f"modes gives {worst['rms_stress']:.2f} MPa",
    )


def test_the_crack_growth_page():
    follow("crack-growth.md")
    worst = arrays_at(3763)
    assert_says(
        "crack-growth.md",
        f"`growth_status` is {worst['growth_status']}",
        f"`critical_crack_size` is {worst['critical_crack_size']:.1f} mm",
        f"`inspection_interval` is {worst['inspection_interval']:,.0f} cycles",
    )


def anchors_of(page):
    """The anchors that GitHub makes of the headings. A repeated one gets -1, -2 and so on."""
    anchors = set()
    for heading in re.findall(r"^#+ (.*)", prose_of(page.read_text("utf-8")), re.M):
        stem = re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")
        anchor, repeats = stem, 0
        while anchor in anchors:
            repeats += 1
            anchor = f"{stem}-{repeats}"
        anchors.add(anchor)
    return anchors


def resolves(link, page):
    path, _, anchor = link.partition("#")
    target = page.parent / path if path else page
    return target.exists() and (not anchor or anchor in anchors_of(target))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_relative_link_resolves(page):
    without_code = re.sub(r"`[^`\n]*`", "", prose_of(page.read_text("utf-8")))
    links = re.findall(r"\]\((?!\w+:)([^)\s]+)\)", without_code)
    assert [link for link in links if not resolves(link, page)] == []


def test_the_readme_links_to_every_page():
    readme = (ROOT / "README.md").read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"(docs/{page.name})" not in readme] == []
