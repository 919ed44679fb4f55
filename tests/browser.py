"""Chromium and Firefox, for the tests of pages."""

import json
import os
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from pathlib import Path

import pytest

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
FLAGS = [
    "--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
    "--disable-background-networking", "--disable-component-update",
    *["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0),
]  # fmt: skip

needs_browser = pytest.mark.skipif(
    not (CHROMIUM and DRIVER), reason="Chromium or its driver is not installed"
)
needs_firefox = pytest.mark.skipif(not FIREFOX, reason="Firefox is not installed")


def contents(name):
    """Of a file that a browser is about to write."""
    path, deadline = Path(name), time.monotonic() + 60
    while not (path.exists() and path.stat().st_size):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return path.read_bytes().decode()


@contextmanager
def firefox():
    """Gives a function that sends a command by Marionette, since Debian has no driver for it."""
    profile = Path("profile").resolve()
    profile.mkdir()
    settings = {
        "marionette.port": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(Path.cwd()),
    }
    lines = (f'user_pref("{name}", {json.dumps(value)});\n' for name, value in settings.items())
    (profile / "user.js").write_text("".join(lines))
    command = [FIREFOX, "--headless", "--marionette", "--no-remote", "--profile", profile]
    with subprocess.Popen(command, env=os.environ | {"HOME": str(profile)}) as process:
        try:
            address = "127.0.0.1", int(contents(profile / "MarionetteActivePort"))
            with socket.create_connection(address, 60) as link, link.makefile("rb") as answers:

                def receive():
                    size = b"".join(iter(lambda: answers.read(1) or b":", b":"))
                    return json.loads(answers.read(int(size)))

                def send(name, **arguments):
                    message = json.dumps([0, 1, f"WebDriver:{name}", arguments]).encode()
                    link.sendall(b"%d:%s" % (len(message), message))
                    *_, fault, result = receive()
                    assert not fault, fault
                    return result and result.get("value", result)

                receive()
                send("NewSession")
                yield send
        finally:
            process.terminate()
