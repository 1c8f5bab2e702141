"""The page shell, and the kit that every app builds its pages from."""
