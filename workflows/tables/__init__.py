"""Users' tables and drawings.

text, Tecplot, workbook -> sheets of cells -> two columns -> a wall's points
DXF -> curves -> an axis, and the curves nearest to it    -> a wall's points
"""
