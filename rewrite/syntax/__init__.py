"""Text in, text out: the readers for every notation, and the printers."""
