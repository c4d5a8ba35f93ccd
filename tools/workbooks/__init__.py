"""Reading workbooks, Word files, web pages and PDF files as text."""
