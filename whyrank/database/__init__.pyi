from .connect import applying as applying
from .connect import local_failure as local_failure
