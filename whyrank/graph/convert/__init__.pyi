from . import frames as frames
from . import networkx as networkx
from . import scipy as scipy
