"""Making a helper process end with the process that started it."""

import os
import threading
import time

import psutil


def die_with(parent: int) -> None:
    """End this process soon after the process ``parent`` has gone, even by ``kill -9``."""

    def watch() -> None:
        try:
            process = psutil.Process(parent)
            while process.is_running() and process.status() != psutil.STATUS_ZOMBIE:
                time.sleep(0.25)
        except psutil.NoSuchProcess:
            pass
        os._exit(1)

    threading.Thread(target=watch, name="lifeline", daemon=True).start()
