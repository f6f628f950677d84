from itembank.models.analysis import ItemStatistics, LeakTrace
from itembank.models.audit import AuditEntry
from itembank.models.bank import Bank, BankGroup, Item, Stimulus
from itembank.models.delivery import Assignment, DeliveryToken, PendingExposure, VoidedAssignment
from itembank.models.frozen import FrozenContent, FrozenImage, FrozenStimulus, ImageFile
from itembank.models.image import Image
from itembank.models.pool import Form, Membership, Pool, PoolItem, ReleasedForm, Reservation
from itembank.models.results import PoolResults, ReplacedResponse, ResponseRecord, Result, ResultRelease
from itembank.models.review import Comment, ProposedChange
from itembank.models.submission import Submission
from itembank.models.upload import Upload

__all__ = [
    "Assignment",
    "AuditEntry",
    "Bank",
    "BankGroup",
    "Comment",
    "DeliveryToken",
    "Form",
    "FrozenContent",
    "FrozenImage",
    "FrozenStimulus",
    "Image",
    "ImageFile",
    "Item",
    "ItemStatistics",
    "LeakTrace",
    "Membership",
    "PendingExposure",
    "Pool",
    "PoolItem",
    "PoolResults",
    "ProposedChange",
    "ReleasedForm",
    "ReplacedResponse",
    "Reservation",
    "ResponseRecord",
    "Result",
    "ResultRelease",
    "Stimulus",
    "Submission",
    "Upload",
    "VoidedAssignment",
]
