"""A short document as a PDF of at most two A4 pages, and as a Word file with the same content."""
