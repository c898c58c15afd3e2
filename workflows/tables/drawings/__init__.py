"""The wall in a DXF drawing."""
