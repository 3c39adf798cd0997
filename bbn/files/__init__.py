"""Networks in four file formats, and scenarios in study.toml."""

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
    """The file's name gives the format, and the network's name. Raises InputError; notices go to `findings`."""
    path, found = PurePosixPath(file), Findings()
    name, extension = " ".join(normalised(path.stem).split()), path.suffix.lower()[1:]
    if extension not in FORMATS:
        raise InputError(
            [
                Problem(
                    f"A network's file must end in {listed((f'.{e}' for e in FORMATS), 'or')}.",
                    file,
                )
            ]
        )
    if why := bad_file_name(name):
        raise InputError([Problem(why, file)])
    if extension == "xdsl":
        network = xdsl.read(data, name, file, found)
    else:
        network = _TEXT_READERS[extension](decode(data, file, found, encoding), name, file, found)
    if findings:
        findings.notices += found.notices
    return checked(network, file)


def write_network(network: Network, extension: str = "toml") -> bytes:
    return _WRITERS[extension](network)
