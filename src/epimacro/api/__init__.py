"""The Python interface: functions that run studies, and the results that they return."""
