"""The network editor.

Beside its forms and views, `reshaping` carries tables through a change of nodes, states or arcs,
and `pasting` reads a table that was copied from a spreadsheet.
"""
