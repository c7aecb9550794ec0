from . import guard as guard
from . import server as server
from . import tokens as tokens
