"""Networks in four file formats, scenarios in study.toml, and ships' ice logs.

`own` is Riskweb's TOML. `bif`, `hugin` and `xdsl` are other programs' formats, which share
`foreign` and, for the first two, `tokens`. Use them through `read_network` and `write_network`.
"""

from pathlib import PurePosixPath

from bbn.files import bif, hugin, own, xdsl
from bbn.inputs import Network
from bbn.rules import checked
from riskweb.archives import bad_file_name
from riskweb.problems import Findings, InputError, Problem
from riskweb.tables.decoding import decode, normalised
from riskweb.wording import listed

FORMATS = {"toml": "Riskweb", "bif": "BIF", "net": "Hugin", "xdsl": "GeNIe"}
_TEXT_READERS = {"toml": own.read, "bif": bif.read, "net": hugin.read}
_WRITERS = {"toml": own.write, "bif": bif.write, "net": hugin.write, "xdsl": xdsl.write}


def read_network(
    data: bytes, file: str, findings: Findings | None = None, encoding: str = ""
) -> Network:
    """The file's name gives the format, and the network's name.

    Raises InputError. Notices go to `findings`.
    """
    path = PurePosixPath(file)
    name = " ".join(normalised(path.stem).split())
    extension = path.suffix.lower().removeprefix(".")
    if extension not in FORMATS:
        endings = listed([f".{known}" for known in FORMATS], "or")
        raise InputError([Problem(f"A network's file must end in {endings}.", file)])
    if why := bad_file_name(name):
        raise InputError([Problem(why, file)])

    # Kept apart, so that other files' problems do not stop this one from being read.
    own_findings = Findings()
    if extension == "xdsl":
        network = xdsl.read(data, name, file, own_findings)
    else:
        text = decode(data, file, own_findings, encoding)
        network = _TEXT_READERS[extension](text, name, file, own_findings)
    if findings:
        findings.notices += own_findings.notices
    return checked(network, file)


def write_network(network: Network, extension: str = "toml") -> bytes:
    """`extension` is one of FORMATS."""
    return _WRITERS[extension](network)
