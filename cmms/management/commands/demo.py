import shutil
import threading
from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.management.base import CommandError
from django.db import connection
from django.utils import timezone
from django.utils.module_loading import import_string

from cmms import data_folder, registry, serving
from cmms.cli import migrate_if_needed
from cmms.commands import ProductCommand


class Command(ProductCommand):
    help = "Build a simulated plant in a data folder of its own, and serve it to this machine only."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--port", type=int, default=8000)
        parser.add_argument("--fresh", action="store_true", help="discard today's changes to the demo")

    def handle(self, *args: Any, port: int, fresh: bool, **options: Any) -> None:
        if not settings.DEMO:
            raise CommandError("Start the demo with `hxcmms demo`, which gives it a data folder of its own.")
        with serving.claim_data_folder(), serving.listen("127.0.0.1", port) as listener:
            # The plant's history ends today, so yesterday's is out of date.
            stamp = settings.DEMO_STAMP
            is_outdated = fresh or not stamp.exists() or stamp.read_text() != timezone.localdate().isoformat()
            if is_outdated:
                self._empty_the_folder()
            migrate_if_needed()
            if is_outdated:
                self._simulate(while_serving=False)

            def on_ready() -> None:
                self.say(f"The demo is ready at {serving.address_of(listener)} (Ctrl-C stops it)")
                if is_outdated:
                    threading.Thread(target=self._finish, daemon=True).start()

            serving.serve(listener, on_ready)

    def _empty_the_folder(self) -> None:
        connection.close()
        for path in [settings.DEMO_STAMP, *settings.DATA_DIR.glob("hxcmms.sqlite3*")]:
            path.unlink(missing_ok=True)
        shutil.rmtree(settings.MEDIA_ROOT)
        data_folder.prepare(settings.DATA_DIR)

    def _simulate(self, while_serving: bool) -> None:
        # A build that is cut short is started again, so nothing need wait for the disk.
        connection.cursor().execute("PRAGMA synchronous=OFF")
        for step in registry.demo_steps:
            if step.while_serving == while_serving:
                self.say(f"Simulating {step.label}")
                import_string(step.builder)()

    def _finish(self) -> None:
        self._simulate(while_serving=True)
        connection.close()
        settings.DEMO_STAMP.write_text(timezone.localdate().isoformat())
        self.say("All of the demo's data is in.")
