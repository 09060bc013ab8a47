"""The real GUI under Xvfb, driven by ParaView's own event player."""

import os
import subprocess
import sys
from pathlib import Path
from xml.sax.saxutils import quoteattr

WINDOW = "pqClientMainWindow"
DOCK = f"{WINDOW}/propertiesDock/propertiesPanel"
PANEL = (
    f"{DOCK}/scrollArea/qt_scrollarea_viewport/scrollAreaWidgetContents/PropertiesFrame/ProxyPanel"
)
FATIGUE_MENU = f"{WINDOW}/menubar/menuFilters/Fatigue"


class Walk:
    """Steps in the GUI, with the clicks and the typed fields that a user needs for them."""

    def __init__(self):
        self.events, self.clicks, self.typed = [], 0, 0
        Path("macros").mkdir()

    def event(self, target, command, argument="", clicks=0):
        attributes = f'object="{target}" command="{command}" arguments={quoteattr(str(argument))}'
        self.events.append(f"<pqevent {attributes}/>")
        self.clicks += clicks

    def open(self, file):
        self.event(f"{WINDOW}/menubar", "activate", "menu_File", clicks=1)
        self.event(f"{WINDOW}/menubar/menu_File", "activate", "actionFileOpen", clicks=1)
        self.event(f"{WINDOW}/FileOpenDialog", "filesSelected", Path(file).absolute(), clicks=2)

    def apply(self):
        self.event(f"{DOCK}/Accept", "activate", clicks=1)

    def add_filter(self, name):
        """The submenu opens under the pointer."""
        self.event(f"{WINDOW}/menubar", "activate", "menuFilters", clicks=1)
        self.event(FATIGUE_MENU, "activate", name, clicks=1)

    def choose(self, option, text):
        self.event(f"{PANEL}/Panel{option}/ComboBox", "activated", text, clicks=2)

    def type(self, widget, text):
        self.event(f"{PANEL}/{widget}", "set_string", text, clicks=1)
        self.typed += 1

    def press(self, button):
        self.event(f"{PANEL}/{button}/PushButton", "activate", clicks=1)

    def undo(self):
        self.event(f"{WINDOW}/MainControlsToolbar/actionUndo", "activate", clicks=1)

    def wait(self, milliseconds):
        self.event(WINDOW, "pause", milliseconds)

    def expect(self, target, name, value):
        text = quoteattr(str(value).lower() if isinstance(value, bool) else value)
        self.events.append(f'<pqcheck object="{target}" property="{name}" arguments={text}/>')

    def expect_visible(self, **widgets):
        for name, shown in widgets.items():
            self.expect(f"{PANEL}/{name}", "visible", shown)

    def run_python(self, script):
        """As a macro. It is for the test, and no step of the user's."""
        name = f"Macro{len(self.events)}"
        Path("macros", f"{name}.py").write_text(f"from paraview.simple import *\n{script}")
        self.event(f"{WINDOW}/menubar/menu_Macros", "activate", name)

    def play(self, program, *arguments):
        """What ParaView prints."""
        program("paraview")
        Path("events.xml").write_text(f"<pqevents>{''.join(self.events)}</pqevents>", "utf-8")
        line = [program("xvfb-run"), "-a", "-s", "-noreset -screen 0 1400x900x24", sys.executable]
        line += ["-m", "pvfatigue", "paraview", "--dr", *arguments, "--test-script=events.xml"]
        browser = f"sh -c 'echo %s >> {Path('opened.txt').absolute()}'"
        done = subprocess.run(
            [*line, "--exit"],
            env=os.environ | {"PV_MACRO_PATH": str(Path("macros").absolute()), "BROWSER": browser},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=400,
        )
        assert done.returncode == 0 and "Success =  true" in done.stdout, done.stdout
        assert "Traceback" not in done.stdout, done.stdout
        return done.stdout
