"""An invented study in several scripts, and a machine that has no font for them."""

from dataclasses import replace
from pathlib import Path

from riskweb.pdf import FONT_FILES
from tests.support.studies import small

CHINESE = "潜水器"
JAPANESE = "こおりのした"
THAI = "ใต้น้ำแข็ง"
ARABIC = "تحت الجليد"


def in_several_scripts():
    study = small()
    open_water, ice = study.environments
    stalled, froze, leaked = study.faults
    return replace(
        study,
        title=f"{CHINESE} {JAPANESE}",
        environments=(replace(open_water, name=THAI), replace(ice, name=ARABIC)),
        faults=(stalled, replace(froze, description=THAI), replace(leaked, description=ARABIC)),
    )


def latin_fonts_only(folder):
    """A file for FONTCONFIG_FILE, which hides the machine's own fonts."""
    fonts = Path(FONT_FILES[400]).parent
    file = folder / "fonts.conf"
    file.write_text(f"<fontconfig><dir>{fonts}</dir><cachedir>{folder}</cachedir></fontconfig>")
    return str(file)
