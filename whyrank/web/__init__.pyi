from . import app as app
from . import guard as guard
