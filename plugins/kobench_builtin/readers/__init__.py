"""x"""
import kobench
@kobench.hookimpl
def kobench_readers(): return []
