from . import diagram as diagram
from . import flow_diagram as flow_diagram
from . import page as page
from . import path_diagrams as path_diagrams
from . import png as png
from . import scene as scene
from . import shapes as shapes
from . import svg as svg
