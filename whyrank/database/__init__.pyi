from .connect import applying as applying
from .connect import local_failure as local_failure
from .standby import connected_or_standing_by as connected_or_standing_by
