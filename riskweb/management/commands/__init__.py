"""The commands that run an installation, one to a module. docs/running.md describes them."""
