from equipment.cleaning.models.cleaning import USUAL_METHODS, Cleaning, Treatment
from equipment.cleaning.models.matrix import MatrixEdit
from equipment.cleaning.models.samples import DepositSample

__all__ = ["USUAL_METHODS", "Cleaning", "DepositSample", "MatrixEdit", "Treatment"]
