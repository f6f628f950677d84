"""Stored pools: verifying, re-checking and deleting them."""

from assembly.pools.deleting import delete_pool, deletion_refusal, request_deletion
from assembly.pools.rechecking import recheck_pool
from assembly.pools.verifying import verify_pool

__all__ = ["delete_pool", "deletion_refusal", "recheck_pool", "request_deletion", "verify_pool"]
