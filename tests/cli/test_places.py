"""The layouts of other systems, and the text of the GUI's settings."""

import sys
from pathlib import Path

import homes
import pytest

from pvfatigue.cli import main
from pvfatigue.cli.jobs.parallel import command_words
from pvfatigue.inputs import InputError
from pvfatigue.plugin.setup import files, host, places, settings

PROGRAM = Path("/opt/Zoë 家/bin/paraview")
PLUGIN = Path("/home/Zoë's/paraview-0123456789ab/pvfatigue_installed.py")
OTHERS = (
    '[General]\nname=\xe9\xff\n\n[PluginsList]\nLocal%3A\\opt\\Zo%EB%20%U5BB6\\bin\\paraview="'
    r"<Plugins>\n  <Plugin name=\"a\" filename=\"/a.so\" auto_load=\"1\" />\n</Plugins>\n"
    '"\n\n[Z]\nb=1\n'
)


def programs(*names):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).touch(0o755)
    return [Path(name).absolute() for name in names]


@pytest.mark.parametrize(
    ("gui", "pvpython"),
    [
        ("top/bin/paraview", "top/bin/pvpython"),
        ("top/bin/paraview.exe", "top/bin/pvpython.exe"),
        ("top/Contents/MacOS/paraview", "top/Contents/bin/pvpython"),
    ],
)
def test_any_path_into_a_paraview_finds_its_programs(gui, pvpython, monkeypatch):
    gui, pvpython = programs(gui, pvpython)
    for place in (Path("top"), gui, gui.parent, pvpython, pvpython.parent):
        assert host.find("paraview", place) == str(gui)
        monkeypatch.setenv(host.HOME, str(place))
        assert Path(host.find("pvpython")).absolute() == pvpython


def test_the_official_linux_gui_runs_under_another_name():
    gui, real = programs("bin/paraview", "bin/paraview-real")
    assert places.running_file(str(gui)) == real


def test_windows_has_its_own_folders_and_the_newest_paraview_wins(monkeypatch):
    home = homes.new_home(monkeypatch)
    _, newest = programs("ParaView 5.9.1/bin/pvpython.exe", "ParaView 5.13.2/bin/pvpython.exe")
    monkeypatch.setenv("PROGRAMFILES", str(Path.cwd()))
    monkeypatch.setattr("shutil.which", lambda _: None)
    monkeypatch.setattr(sys, "platform", "win32")
    assert places.usual_program("pvpython") == str(newest)
    assert places.settings("5.13.2") == home / "ParaView/ParaView5.13.2.ini"
    assert places.settings("6.0.1") == places.settings("10.1") == home / "ParaView/ParaView.ini"


def test_the_mpi_launcher_keeps_the_backslashes_of_windows(monkeypatch):
    assert command_words(r"/opt/my\ mpi/srun --mpi=pmix") == ["/opt/my mpi/srun", "--mpi=pmix"]
    [spaced] = programs("my mpi/mpiexec")
    assert command_words(str(spaced)) == [str(spaced)]
    with pytest.raises(InputError, match="Close its quotes"):
        command_words('"mpiexec')

    monkeypatch.setattr("shutil.which", lambda _: None)
    monkeypatch.setattr(sys, "platform", "win32")
    program, folder = r"C:\Program Files\MPI\mpiexec.exe", r"\\server\O'Neil\#1"
    assert command_words(f'"{program}" -wdir {folder}') == [program, "-wdir", folder]


@pytest.mark.parametrize(
    "before", ["", "[A]\nb=1\n", "[A]\nb=1", "[A]\r\nb=1\r\n", "[PluginsList]\nx=1\n", OTHERS]
)
def test_the_list_of_plugins_is_put_back_byte_for_byte(before):
    after = settings.with_plugin(before, PROGRAM, PLUGIN)
    assert settings.listed(after, PROGRAM, PLUGIN) and not settings.listed(before, PROGRAM, PLUGIN)
    assert after.count("Local%3A") == 1 and "Zo&#235;'s" in after
    assert settings.with_plugin(after, PROGRAM, PLUGIN) == after
    assert settings.with_plugin(
        after.replace(r"\"1\" />\n</", r"\"0\" />\n</"), PROGRAM, PLUGIN
    ) == (after)
    assert settings.without_plugin(after, PLUGIN) == before


def test_a_path_that_paraview_would_write_back_as_broken_xml_is_not_listed():
    assert settings.can_list(PLUGIN) and not settings.can_list(Path("/R&D/plugin.py"))


def test_linked_settings_stay_linked_and_an_error_puts_all_back():
    Path("real").write_text("old")
    Path("real").chmod(0o600)
    Path("link").symlink_to("real")
    before = homes.contents(Path())
    with pytest.raises(KeyboardInterrupt), files.Changes() as changes:
        changes.make_folder(Path("a/b"))
        changes.write(Path("a/b/c"), "new")
        changes.write(Path("link"), "new")
        assert Path("real").read_text() == "new"
        raise KeyboardInterrupt
    assert homes.contents(Path()) == before
    assert Path("link").is_symlink() and Path("real").stat().st_mode & 0o777 == 0o600


def test_nothing_to_undo_is_no_error(monkeypatch, capsys):
    home = homes.new_home(monkeypatch)
    assert main(["uninstall"]) == 0 and "Nothing is installed" in capsys.readouterr().out
    assert not homes.contents(home)
