from io import BytesIO

import pypdfium2
from PIL import Image


def png():
    Image.new("RGB", (40, 30), "navy").save(buffer := BytesIO(), "PNG")
    return buffer.getvalue()


def pdf_text(content):
    with pypdfium2.PdfDocument(content) as document:
        return " ".join(" ".join(page.get_textpage().get_text_range().split()) for page in document)
