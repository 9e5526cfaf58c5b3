"""Sheets on disk, from a few lines."""

import io
import zipfile

import openpyxl
import pytest


@pytest.fixture
def text(tmp_path):
    def save(content, encoding="utf-8"):
        path = tmp_path / "data.csv"
        path.write_bytes(content.encode(encoding))
        return path

    return save


@pytest.fixture
def book(tmp_path):
    def save(*rows, formats=(), merged=(), others=(), dress=lambda sheet: None, edit=lambda name, xml: xml):
        workbook, stream = openpyxl.Workbook(), io.BytesIO()
        workbook.active.title = "Лист1"
        for title, lines in (("Лист1", rows), *others):
            sheet = workbook[title] if title in workbook else workbook.create_sheet(title)
            for line in lines:
                sheet.append(line)
        for cell, pattern in formats:
            workbook.active[cell].number_format = pattern
        for area in merged:
            workbook.active.merge_cells(area)
        dress(workbook.active)
        workbook.save(stream)
        path = tmp_path / "data.xlsx"
        with zipfile.ZipFile(stream) as old, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as new:
            for name in old.namelist():
                new.writestr(name, edit(name, old.read(name)))
        return path

    return save
