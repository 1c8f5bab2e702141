from argparse import ArgumentParser
from typing import Any

from django.core.management.base import CommandError

from cmms.accounts.models import User
from cmms.accounts.services import issue_token
from cmms.commands import ProductCommand


class Command(ProductCommand):
    help = "Create an API token with a user's role and sites, and print it."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--name", default="Created on the command line", help="what the token is for")

    def handle(self, *args: Any, username: str, name: str, **options: Any) -> None:
        user = User.objects.people().filter(username=username, is_active=True).first()
        if user is None:
            raise CommandError(f"There is no active user “{username}”.")
        self.stdout.write(issue_token(user, name, by=User.objects.command_line()))
