from django.core.files.base import ContentFile
from django.core.files.storage import Storage


class RemoteStorage(Storage):
    """Only what Django asks of every storage. Like an object store, it has no paths."""

    def __init__(self):
        self.contents = {}

    def _open(self, name, mode="rb"):
        if name not in self.contents:
            raise FileNotFoundError(name)
        return ContentFile(self.contents[name], name)

    def _save(self, name, content):
        self.contents[name] = b"".join(content.chunks())
        return name

    def exists(self, name):
        return name in self.contents

    def size(self, name):
        return len(self.contents[name])

    def delete(self, name):
        self.contents.pop(name, None)


class AbsentStorage(Storage):
    """Like an object store's library, it fails with an error that is no OSError."""

    def exists(self, *arguments):
        raise RuntimeError("no answer")

    _open = exists
