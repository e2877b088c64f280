"""Reports: results become a document, and a document becomes HTML, figures and tables."""
