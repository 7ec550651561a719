"""What other apps can listen for."""

from django.dispatch import Signal

TICK_SECONDS = 60

# Sent by every worker when it starts and then about once a minute, for work that is due at
# intervals. A receiver only queues a job, and allows for another worker's doing the same.
tick = Signal()
