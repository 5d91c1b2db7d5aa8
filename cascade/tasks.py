"""In a checkout, makes the top-level ``tasks`` folder import as ``cascade.tasks``.

Once installed, the folder itself stands beside this module and takes precedence.
"""

from pathlib import Path

__path__ = [str(Path(__file__).parent.parent / "tasks")]
