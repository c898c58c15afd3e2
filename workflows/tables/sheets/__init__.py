"""Text, Tecplot files and workbooks as rows of cells."""
