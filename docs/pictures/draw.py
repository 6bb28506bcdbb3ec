"""Draws the pictures of docs/learn/ again, by running the code of the tutorials and method.py.

python docs/pictures/draw.py
"""

import os
import re
import runpy
import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
from PIL import Image

PICTURES = Path(__file__).resolve().parent
TUTORIALS = sorted((PICTURES.parent / "learn").glob("*.md"))


def main() -> None:
    """Pictures are saved with few colours, which keeps them small."""
    plt.switch_backend("agg")
    plt.rcParams["savefig.dpi"] = 120
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        for page in TUTORIALS:
            exec("".join(re.findall(r"```python\n(.*?)```", page.read_text("utf-8"), re.S)), {})
        runpy.run_path(str(PICTURES / "method.py"))["draw"]()
        for picture in Path().glob("*.png"):
            with Image.open(picture) as image:
                few = image.convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
            few.save(PICTURES / picture.name, optimize=True)
        os.chdir(PICTURES)


if __name__ == "__main__":
    main()
