from .server import USER as USER
from .server import LocalServer as LocalServer
