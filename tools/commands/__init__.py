"""The `optrepro` command. Each module imports what is slow only when it runs."""
