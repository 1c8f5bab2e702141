"""Radiography: welds, shots, indications, images, repairs and re-shots."""
