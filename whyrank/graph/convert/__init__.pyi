from . import frame_properties as frame_properties
from . import frames as frames
from . import networkx as networkx
from . import scipy as scipy
