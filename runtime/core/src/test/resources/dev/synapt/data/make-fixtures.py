"""Writes images/, pillow/ and numpy/ beside this file. Made with Pillow 9.4, NumPy 1.24 and tiffcp.

pillow/NAME.bytes holds what Pillow makes of images/NAME: for each of CASES in turn, the pixels
channel by channel.
"""
import os
import struct
import subprocess
import zlib
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms, ImageOps

os.chdir(Path(__file__).parent)
for folder in ("images", "pillow", "numpy"):
    os.makedirs(folder, exist_ok=True)

# Mode, (width, height) and filter. The first keeps the size of an upright image.
CASES = [("RGB", (19, 13), Image.BICUBIC), ("L", (7, 5), Image.BICUBIC), ("RGB", (4, 17), Image.BILINEAR)]

noise = np.random.default_rng(1).integers(0, 256, (13, 19, 4), dtype=np.uint8)
rgba = Image.fromarray(noise, "RGBA")
rgb, grey = rgba.convert("RGB"), rgba.convert("L")
deep = noise.astype(np.uint16) * 256 + noise[::-1]


def save(image, name, **options):
    image.save("images/" + name, **options)


def chunk(kind, data):
    return struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))


def save_deep(pixels, colour_type, name):
    rows = b"".join(b"\0" + row.astype(">u2").tobytes() for row in pixels)
    header = struct.pack(">IIBBBBB", 19, 13, 16, colour_type, 0, 0, 0)
    parts = chunk(b"IHDR", header) + chunk(b"IDAT", zlib.compress(rows)) + chunk(b"IEND", b"")
    Path("images", name).write_bytes(b"\x89PNG\r\n\x1a\n" + parts)


def exif(orientation):
    tags = Image.Exif()
    tags[0x112] = orientation
    return tags.tobytes()


for kind in ("png", "bmp", "gif", "jpg", "tif"):
    save(rgb, "rgb." + kind)
    save(grey, "grey." + kind)
for kind in ("png", "bmp"):
    save(rgba, "alpha." + kind)
    save(rgb.quantize(16), "palette." + kind)
    save(rgb.convert("1"), "one-bit." + kind)
save(rgba.convert("LA"), "grey-alpha.png")
save(rgb.quantize(16), "palette-alpha.png", transparency=3)
save(rgb.quantize(16), "palette-alpha.gif", transparency=3)
save(grey, "grey-key.png", transparency=int(np.array(grey)[0, 0]))
save_deep(deep[..., :3], 2, "rgb-16.png")
save_deep(deep[..., 0], 0, "grey-16.png")
save(rgb, "full-chroma.jpg", subsampling=0)
save(rgb, "half-chroma.jpg", subsampling=1)
save(rgb, "progressive.jpg", progressive=True)
save(rgb, "profile.jpg", icc_profile=ImageCms.ImageCmsProfile(ImageCms.createProfile("LAB")).tobytes())
save(Image.fromarray(noise, "CMYK"), "cmyk.jpg")
cmyk = Path("images/cmyk.jpg").read_bytes()
transform = cmyk.index(b"Adobe") + 11
Path("images/ycck.jpg").write_bytes(cmyk[:transform] + b"\2" + cmyk[transform + 1 :])
for orientation in range(2, 9):
    save(rgb, f"turned-{orientation}.jpg", exif=exif(orientation))
save(rgb, "turned-6.png", exif=exif(6))
for orientation in range(2, 9):
    save(rgb.convert("1"), f"turned-{orientation}.tif", tiffinfo={0x112: orientation})
save(rgb.quantize(16), "palette.tif")
save(rgb, "jpeg.tif", compression="jpeg")
inks = Image.fromarray(noise, "CMYK")
srgb = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
save(inks, "cmyk-jpeg.tif", compression="jpeg")
save(inks, "cmyk-profile.tif", compression="tiff_lzw", icc_profile=srgb)
for name, options in (("tiles", "-t -w 16 -l 16 -c jpeg"), ("planes", "-B -p separate")):
    subprocess.run(f"tiffcp {options} images/cmyk-profile.tif images/cmyk-{name}.tif".split(), check=True)

for name in os.listdir("images"):
    image = Image.open("images/" + name)
    if not name.endswith(".tif"):  # Pillow turns a TIFF as it loads it, and 9.4 would do so twice.
        image = ImageOps.exif_transpose(image)
    if name == "grey-16.png":  # Pillow would clip it to white, where it scales 16-bit colour.
        image = Image.fromarray(noise[..., 0])
    pixels = (np.atleast_3d(image.convert(mode).resize(size, how)) for mode, size, how in CASES)
    Path("pillow", name + ".bytes").write_bytes(b"".join(p.transpose(2, 0, 1).tobytes() for p in pixels))

cube = np.arange(24).reshape(2, 3, 4)
arrays = {
    order + kind + layout: np.asarray((cube - 5 * (kind[0] != "u")).astype(sign + kind), order=layout)
    for order, sign in (("little-", "<"), ("big-", ">"))
    for kind in "u1 u2 u4 u8 i1 i2 i4 i8 f2 f4 f8".split()
    for layout in "CF"
}
np.savez_compressed("numpy/types.npz", **arrays)
np.savez(
    "numpy/data.npz",
    x=np.arange(36, dtype=np.uint8).reshape(3, 2, 2, 3),
    y=np.array([2, 0, 1]),
    bad=np.array([0, -1, 1]),
    flags=np.array([True, False, True]),
    halves=np.array([6e-8, -0.333, 65504, np.inf], dtype=np.float16),
    huge=np.array([2**64 - 1], dtype=np.uint64),
    scalar=np.float64(2.5),
    objects=np.array([{}], dtype=object),
    fields=np.zeros(2, dtype=[("a", "f4")]),
)
np.savez(
    "numpy/text.npz",
    unicode=np.array(["élan", "Zoo", "élan"]),
    big=np.array([["élan"], ["Zoo"], ["élan"]], dtype=">U6"),
    bytes=np.array(["élan".encode(), b"Zoo", "élan".encode()]),
    gap=np.array(["a", "nan", "b"]),
)
for version in (1, 2, 3):
    with open(f"numpy/version-{version}.npy", "wb") as file:
        np.lib.format.write_array(file, np.asfortranarray(cube / 2), (version, 0))
