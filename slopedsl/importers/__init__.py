"""Turns the files of other programs into the text of cases."""
