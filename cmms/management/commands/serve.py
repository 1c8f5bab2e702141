import socket
from argparse import ArgumentParser
from typing import Any

from django.conf import settings

from cmms import serving
from cmms.accounts.models import User
from cmms.commands import ProductCommand


class Command(ProductCommand):
    help = "Run the web server, a Celery worker and beat together. Ctrl-C stops them all."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("--host", default="127.0.0.1", help="address to listen on (default: this machine only)")
        parser.add_argument("--port", type=int, default=8000)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        with serving.claim_data_folder(), serving.listen(host, port) as listener:
            settings.ALLOWED_HOSTS += [f"[{host}]" if ":" in host else host, socket.gethostname()]
            serving.serve(listener, on_ready=lambda: self._announce(serving.address_of(listener)))

    def _announce(self, address: str) -> None:
        self.say(f"hxcmms is serving {settings.DATA_DIR} at {address} (Ctrl-C stops it)")
        if not User.objects.has_administrator():
            self.say("Nobody can sign in yet. Create the administrator in another terminal:")
            self.say("    hxcmms createsuperuser")
