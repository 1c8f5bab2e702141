from cmms.celery import app
from equipment.fouling.assessments import refresh
from equipment.register.models import Exchanger


@app.task
def refresh_site(site_id: int) -> None:
    refresh(Exchanger.objects.filter(site_id=site_id).values_list("pk", flat=True))
