"""Answers as plain data. Pages, papers, the terminal and the API only render them."""
