"""The Celery application. Workers start with `celery -A cmms.celery`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "cmms.settings")

app = Celery("hxcmms")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
