"""Writes the files beside this one. Made with Pillow 9.4, XlsxWriter 3.0 and openpyxl 3.0.

NAME.png holds what Pillow makes of NAME.webp.
"""
import datetime as dt
import os
from pathlib import Path

import numpy as np
import openpyxl
import xlsxwriter
from PIL import Image, ImageCms, ImageOps

os.chdir(Path(__file__).parent)

noise = Image.fromarray(np.random.default_rng(1).integers(0, 256, (7, 9, 4), dtype=np.uint8), "RGBA")
rgb = noise.convert("RGB")
turned = Image.Exif()
turned[0x112] = 6
profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("LAB")).tobytes()
noise.save("alpha.webp", lossless=True, exact=True)
rgb.save("turned.webp", lossless=True, exif=turned.tobytes(), icc_profile=profile)
rgb.save("animated.webp", lossless=True, save_all=True, append_images=[rgb.rotate(180)])
noise.convert("L").save("lossy.webp")
for name in ("alpha", "turned", "animated", "lossy"):
    image = ImageOps.exif_transpose(Image.open(name + ".webp")).convert("RGB")
    Image.fromarray(np.array(image)).save(name + ".png")

for name, epoch in (("trees.xlsx", False), ("trees-1904.xlsx", True)):
    with xlsxwriter.Workbook(name, {"date_1904": epoch}) as book:
        book.add_worksheet("About").write("A1", "Measured in spring")
        sheet = book.add_worksheet("Trees")
        sheet.merge_range("B1:H1", "Trees of the wood", book.add_format())
        sheet.write_row("B3", ["len", "double", "plot", "seen", "at", "tall", "kind"])
        styles = ['0.0 "days";[Red]0', "00000", "dd.mm.yyyy", "h:mm"]
        days, code, date, time = (book.add_format({"num_format": style}) for style in styles)
        for i, length in enumerate([1.234, 2.5, 3.125, 0.1 + 0.2]):
            row = 3 + i
            sheet.write(row, 1, length, days)
            sheet.write_formula(row, 2, f"=2*B{row + 1}", None, 2 * length)
            sheet.write(row, 3, 20 + 100 * (i % 2), code)
            sheet.write_datetime(row, 4, dt.datetime(2024, 2, 1 + i, 6 * (i == 3)), date)
            sheet.write_datetime(row, 5, dt.time(9 + i, 30), time)
            sheet.write_boolean(row, 6, i > 1)
            sheet.write_formula(row, 7, '="x"', None, ["oak", "elm"][i % 2])
        sheet = book.add_worksheet("Bushes")
        for row, cells in enumerate([["len", "kind"], [1.125, "box"], [2.375, "yew"]]):
            sheet.write_row(row, 0, cells)

book = openpyxl.Workbook()
for cells in (["x", "y", "kind"], [1, "=A2*2", "a"], ["#DIV/0!", "=A3*2", "b"]):
    book.active.append(cells)
book.save("unsaved.xlsx")
