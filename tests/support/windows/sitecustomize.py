"""With this folder on PYTHONPATH, Python keeps those of Windows' rules that Riskweb could meet."""

import errno
import mimetypes
import os
import select
import subprocess
import sys
import warnings
from pathlib import Path

import psutil

MOST_SOCKETS = 512
real_select = select.select
real_popen = subprocess.Popen.__init__


def select_among_few(reading, writing, failing, *timeout):
    if max(len(reading), len(writing), len(failing)) > MOST_SOCKETS:
        raise ValueError("too many file descriptors in select()")
    return real_select(reading, writing, failing, *timeout)


def popen(self, *args, **options):
    assert not options.get("pass_fds"), "pass_fds not supported on Windows."
    assert not options.get("preexec_fn"), "preexec_fn is not supported on Windows platforms"
    real_popen(self, *args, **options)


def keep_open_files_in_place(event, arguments):
    if event not in ("os.rename", "os.remove"):
        return
    open_files = {file.path for file in psutil.Process().open_files()}
    for path in arguments:
        if isinstance(path, str | Path) and os.path.realpath(path) in open_files:
            raise PermissionError(errno.EACCES, "It is being used by another process", path)


for name in ("nice", "fork", "register_at_fork", "setsid", "killpg", "getpgid", "getloadavg"):
    delattr(os, name)
del select.poll
select.select = select_among_few
subprocess.Popen.__init__ = popen
sys.addaudithook(keep_open_files_in_place)

# In a virtual environment, python.exe only launches the real one, which has another process id.
sys.executable = os.environ["LAUNCHER"]

# The registry gives the types, and any program may have changed them.
for extension in (".js", ".css", ".svg", ".png"):
    mimetypes.add_type("text/plain", extension)

# The default is seldom UTF-8. This needs PYTHONWARNDEFAULTENCODING.
warnings.filterwarnings("ignore", category=EncodingWarning)
for package in ("riskweb", "elicitation", "survival", "bbn", "availability", "reports"):
    warnings.filterwarnings("error", category=EncodingWarning, module=package)
