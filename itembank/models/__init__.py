from itembank.models.bank import Bank, Item, Stimulus
from itembank.models.delivery import Assignment, DeliveryToken
from itembank.models.image import Image
from itembank.models.pool import Form, Membership, Pool, PoolItem
from itembank.models.upload import Upload

__all__ = [
    "Assignment",
    "Bank",
    "DeliveryToken",
    "Form",
    "Image",
    "Item",
    "Membership",
    "Pool",
    "PoolItem",
    "Stimulus",
    "Upload",
]
