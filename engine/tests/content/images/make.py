"""Writes the images beside this file: 13 x 7 pixels, of one colour on the left and another on the right."""

from pathlib import Path

from PIL import Image

HERE = Path(__file__).parent

image = Image.new("RGB", (13, 7), (200, 100, 40))
image.paste((40, 80, 160), (8, 0, 13, 7))
image.quantize(2).save(HERE / "palette.png")
image.convert("CMYK").save(HERE / "cmyk.jpg", quality=98)
image.save(HERE / "progressive.jpg", quality=98, progressive=True, subsampling=0)
image.save(HERE / "lossless.webp", lossless=True)
image.save(HERE / "runs.tga", compression="tga_rle")
image.save(HERE / "plain.dds")
image.save(HERE / "bc1.dds", pixel_format="DXT1")
image.convert("RGBA").save(HERE / "bc3.dds", pixel_format="BC3")
