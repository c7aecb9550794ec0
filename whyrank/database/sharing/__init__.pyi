from .describing import described as described
from .describing import summaries as summaries
from .moving import export_profiles as export_profiles
from .moving import import_profiles as import_profiles
