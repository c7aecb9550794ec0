from . import server as server
from . import service as service
from . import tokens as tokens
from .middleware.guard import is_loopback as is_loopback
from .monitoring.logs import access_log as access_log
from .monitoring.logs import logging_as as logging_as
