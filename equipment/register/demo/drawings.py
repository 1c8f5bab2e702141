from io import BytesIO

from reportlab.graphics import renderPDF
from reportlab.lib.pagesizes import A4, landscape
from reportlab.pdfgen.canvas import Canvas

from cmms import pdf
from equipment.register import schematic
from equipment.register.models import Exchanger
from equipment.register.pdf import drawing_of


def general_arrangement(exchanger: Exchanger, revision: str) -> bytes:
    """A stand-in for a fabricator's drawing: the schematic, in a frame with a title block."""
    sheet, (width, height) = exchanger.datasheet, landscape(A4)
    assert sheet.tema is not None
    canvas = Canvas(buffer := BytesIO(), pagesize=(width, height))
    renderPDF.draw(drawing_of(schematic.draw(sheet.tema, sheet.tube_passes), 1.15), canvas, 55, 220)
    canvas.rect(20, 20, width - 40, height - 40)
    canvas.rect(width - 340, 20, 320, 95)
    lines = [
        (pdf.BOLD, f"{exchanger.tag}  {exchanger.service}"),
        (pdf.REGULAR, f"General arrangement, TEMA {sheet.tema_size} {sheet.tema_type}"),
        (pdf.REGULAR, f"GA-{exchanger.tag}, revision {revision}"),
        (pdf.BOLD, "Simulated: not a real drawing"),
    ]
    for index, (font, line) in enumerate(lines):
        canvas.setFont(font, 12)
        canvas.drawString(width - 328, 94 - 20 * index, line)
    canvas.save()
    return buffer.getvalue()
