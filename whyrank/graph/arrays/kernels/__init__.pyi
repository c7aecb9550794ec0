from .arc_runs import build_runs as build_runs
from .bisection import find_sorted as find_sorted
from .sweep_order import order_nodes as order_nodes
