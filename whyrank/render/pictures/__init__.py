"""Results as pictures. A result becomes a Diagram, which is laid out once for SVG and for PNG."""
