from . import browser as browser
from . import reports as reports
